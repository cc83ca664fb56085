"""Network switches that live outside Home Assistant, and so stay as they are when it is killed."""

from contextlib import suppress
import socket
from socketserver import StreamRequestHandler, ThreadingTCPServer
from threading import RLock, Thread


class Switch:
    """A relay, or a contact. It keeps its own record of what it was told and what it did."""

    def __init__(self, name, *, on):
        self.name = name
        self.entity_id = f"switch.{name}"
        self.is_on = on
        self.commands = []
        self.moves = []
        self.reachable = True
        self._link = None
        self._lock = RLock()

    def move(self, position):
        with self._lock:
            if self.is_on != (position == "on"):
                self.is_on = position == "on"
                self.moves.append(position)
            self._say(position)

    def drop_out(self):
        with self._lock:
            self.reachable = False
            self._link.shutdown(socket.SHUT_RDWR)

    def serve(self, link, lines):
        with self._lock:
            if not self.reachable:
                return
            self._link = link
            self._say("on" if self.is_on else "off")
        for line in lines:
            if line == "ping":
                self._say("pong")
            else:
                self.commands.append(line)
                self.move(line)

    def _say(self, line):
        with self._lock, suppress(OSError):
            if self._link:
                self._link.sendall(f"{line}\n".encode())


class _Link(StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        lines = (line.decode().strip() for line in self.rfile)
        with suppress(OSError):
            if switch := self.server.switches.get(next(lines, None)):
                switch.serve(self.connection, lines)


class Switchboard(ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Link)
        self.switches = {}
        Thread(target=self.serve_forever, daemon=True).start()

    def describe(self, *names):
        """Return what the probe needs to link these switches."""
        return {"port": self.server_address[1], "names": names}
