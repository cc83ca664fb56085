import json
from pathlib import Path
import socket
import subprocess
import sys
import time
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from playwright.async_api import async_playwright, expect
import pytest

COMMAND = [Path(sys.executable).parent / "ripple-control", "demo"]
_LOOPBACK_ONLY = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_PICKERS_OWN_SAMPLES = "https://demo.home-assistant.io/stub_config/"
"""Home Assistant's picture cards ask for these in the card picker. The browser cannot reach them."""


class Demo:
    """The demo as a process of its own, driven through Home Assistant's REST interface."""

    def __init__(self, folder):
        self.folder = folder
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None

    def command(self, *more):
        return [*COMMAND, "--port", str(self.port), "--config-dir", self.folder, *more]

    def start(self, *options):
        self.process = subprocess.Popen(self.command(*options), stdout=subprocess.PIPE, text=True)
        assert self.url in self.process.stdout.readline()

    def end(self, *, kill):
        process, self.process = self.process, None
        with process:
            (process.kill if kill else process.terminate)()
        return process.returncode

    def refusal(self, *options):
        """Return the one line with which it refuses to start."""
        result = subprocess.run(self.command(*options), capture_output=True, text=True, check=False)
        assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1)
        return result.stderr

    def complaints(self):
        log = (self.folder / "home-assistant.log").read_text()
        return [line for line in log.splitlines() if "ERROR" in line or "blocking" in line or "deprecated" in line]

    def request(self, path, data=None, method=None):
        """Return the status and the answer."""
        headers = {"Authorization": f"Bearer {(self.folder / 'token').read_text()}"}
        request = Request(f"{self.url}/api/{path}", data and json.dumps(data).encode(), headers, method=method)  # noqa: S310
        try:
            response = build_opener(ProxyHandler({})).open(request, timeout=30)
        except HTTPError as error:
            response = error
        with response:
            return response.status, json.load(response)

    def call(self, action, **data):
        return self.request(f"services/{action.replace('.', '/')}", data)

    def state(self, entity_id):
        return self.request(f"states/{entity_id}")[1].get("state")

    def wait_for(self, entity_id, state):
        self.wait_until(lambda: self.state(entity_id) == state, f"{entity_id} is not {state}")

    def wait_until(self, condition, failure="it did not happen"):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, failure
            time.sleep(0.1)


@pytest.fixture
def demo(tmp_path, socket_enabled):
    demo = Demo(tmp_path / "house")
    yield demo
    if demo.process:
        demo.end(kill=True)


@pytest.fixture(scope="package")
def start_once(tmp_path_factory):
    """A boot is slow, so the browser's tests share one. It waits for the first, in which sockets are allowed."""
    started = []

    def start():
        if not started:
            started.append(Demo(tmp_path_factory.mktemp("shared") / "house"))
            started[0].start("--quiet")
        return started[0]

    yield start
    for demo in started:
        demo.end(kill=True)


@pytest.fixture
def house(program, start_once, socket_enabled):
    """The quiet Orion house, by day, with no emergency, boost or hold."""
    program("chromium")
    house = start_once()
    for label, state in (("03 A 11", "on"), ("11 A 13", "off"), ("21 A 10", "off")):
        house.call("ripple_control.receive", label=label, state=state)
    house.call("water_heater.set_operation_mode", entity_id="water_heater.hot_water", operation_mode="network")
    return house


@pytest.fixture
async def page(program, house):
    expect.set_options(timeout=30_000)
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program("chromium"), args=_LOOPBACK_ONLY)
        page = await browser.new_page(viewport={"width": 1600, "height": 1000}, timezone_id="Pacific/Auckland")
        asked, errors = [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error.stack or ""))
        await page.goto(house.url)
        await expect(page.get_by_text("Your cylinder")).to_be_visible()
        yield page
        await browser.close()
    assert [
        url for url in asked if url.startswith("http") and not url.startswith((house.url, _PICKERS_OWN_SAMPLES))
    ] == []
    assert [stack for stack in errors if "/ripple_control/" in stack] == []
