import pytest

from custom_components.ripple_control.sources import serial
from tests.sources.ports import Pty, Server


@pytest.fixture
def quick_ports(monkeypatch):
    monkeypatch.setattr(serial, "SECONDS_TO_SETTLE", 0.02)
    monkeypatch.setattr(serial, "RETRY_GAPS", (0.02,))


@pytest.fixture
def pty(tmp_path, quick_ports):
    pty = Pty(tmp_path / "receiver")
    pty.plug_in()
    yield pty
    pty.unplug()


@pytest.fixture
async def server(socket_enabled, quick_ports):
    server = Server()
    yield server
    await server.stop()
