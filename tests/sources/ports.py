"""The far end of a real serial port."""

import asyncio
from contextlib import suppress
import os
from pathlib import Path
import select
import socket
import tty


def _as_bytes(text):
    return text if isinstance(text, bytes) else text.encode()


class Pty:
    """A USB receiver: its path stays the same when it is plugged in again."""

    def __init__(self, link):
        self._link = link
        self._master = None
        self.port = str(link)
        self.device = None
        self._received = b""

    def plug_in(self):
        self._master, slave = os.openpty()
        tty.setraw(slave)
        self.device = os.ttyname(slave)
        os.close(slave)
        self._link.symlink_to(self.device)

    def unplug(self):
        if self._master is not None:
            self._link.unlink()
            os.close(self._master)
            self._master = None

    def send(self, text):
        data = _as_bytes(text)
        assert os.write(self._master, data) == len(data)

    @property
    def received(self):
        """The whole lines that have been written to the port."""
        with suppress(OSError):
            while select.select([self._master], [], [], 0)[0]:
                self._received += os.read(self._master, 4096)
        return self._received.decode().split("\n")[:-1]

    @property
    def times_open(self):
        count = 0
        for descriptor in Path("/proc/self/fd").iterdir():
            with suppress(OSError):
                count += str(descriptor.readlink()) == self.device
        return count


class Server:
    """A network serial server. Until it listens, its port refuses connections."""

    def __init__(self):
        self._socket = socket.socket()
        self._socket.bind(("127.0.0.1", 0))
        self._server = None
        self.port = f"socket://127.0.0.1:{self._socket.getsockname()[1]}"
        self.clients = []
        self.greeting = ""
        self.busy = False

    async def listen(self):
        self._server = await asyncio.start_server(self._accept, sock=self._socket)

    def _accept(self, _reader, writer):
        self.clients.append(writer)
        self.send(self.greeting)
        if self.busy:
            writer.close()

    def send(self, text):
        self.clients[-1].write(_as_bytes(text))

    def hang_up(self):
        for client in self.clients:
            client.close()

    async def stop(self):
        self.hang_up()
        if self._server:
            self._server.close()
            self._server.close_clients()
            await self._server.wait_closed()
        self._socket.close()
