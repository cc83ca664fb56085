"""An installed Home Assistant as a process of its own, driven as its frontend would drive it."""

import asyncio
from pathlib import Path
import re
import subprocess
from urllib.request import ProxyHandler, build_opener

from aiohttp import ClientSession

from tests.demo.process import Demo

from .environment import variables

INSIDE = Path(__file__).parent / "inside"
_RECORD = re.compile(r"^(?=\d{4}-\d\d-\d\d |\S+: \w+Warning: )", re.MULTILINE)
_ERROR = re.compile(r"\S+ \S+ (ERROR|CRITICAL) (?!.*libturbojpeg)")
_OURS = re.compile(r"ripple_(control|demo)")
_MISUSE = re.compile(r"deprecat|detected|stop working|blocking call", re.IGNORECASE)
"""Other warnings, such as that something was slow, depend on the machine."""


class Server(Demo):
    def __init__(self, folder):
        super().__init__(folder / "config")
        self._work = folder
        self.output = folder / "stderr"

    def launch(self, *command):
        """Modules in the folder above the configuration can be imported."""
        environment = variables(PYTHONPATH=f"{INSIDE}:{self._work}", PYTHONWARNINGS="default::DeprecationWarning")
        with self.output.open("a") as output:
            self.process = subprocess.Popen(
                command, cwd=self._work, env=environment, stdout=subprocess.PIPE, stderr=output, text=True
            )
        assert self.url in self.process.stdout.readline(), self.output.read_text()

    def stop(self):
        """It must end cleanly, having logged no error, and no deprecation or blocking call in our code."""
        assert self.end(kill=False) == 0
        assert not self.complaints(), "\n".join(self.complaints())

    def complaints(self):
        records = _RECORD.split(self.output.read_text())
        return [each for each in records if _ERROR.match(each) or (_OURS.search(each) and _MISUSE.search(each))]

    def answer(self, path, data=None):
        status, answer = self.request(path, data)
        assert status in {200, 201}, answer
        return answer

    def do(self, action, **data):
        return self.answer(f"services/{action.replace('.', '/')}", data)

    def fetch(self, path):
        with build_opener(ProxyHandler({})).open(f"{self.url}{path}", timeout=30) as response:
            return response.headers.get_content_type(), response.read()

    def ask(self, command, **data):
        """Return a websocket command's result, or a subscription's first event."""

        async def ask():
            async with ClientSession() as session, session.ws_connect(f"{self.url}/api/websocket") as socket:
                await socket.receive_json()
                await socket.send_json({"type": "auth", "access_token": self.token})
                await socket.receive_json()
                await socket.send_json({"id": 1, "type": command, **data})
                reply = await socket.receive_json()
                assert reply.get("success", True), reply
                while reply.get("result") is None and "event" not in reply:
                    reply = await socket.receive_json()
                return reply.get("event", reply.get("result"))

        return asyncio.run(ask())
