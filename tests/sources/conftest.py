import pytest

from custom_components.ripple_control.flows import source_waveform
from custom_components.ripple_control.sources import serial
from custom_components.ripple_control.sources.waveform import source as waveform
from tests.sources.ports import Pty, Server
from tests.sources.sound import Pipe, Stream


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


@pytest.fixture
def quick_inputs(monkeypatch):
    monkeypatch.setattr(waveform, "RETRY_GAPS", (0.05,))
    monkeypatch.setattr(source_waveform, "SECONDS_OF_PROGRESS", 0)


@pytest.fixture
async def stream(program, socket_enabled, quick_inputs):
    program("ffmpeg")
    async with Stream() as stream:
        yield stream


@pytest.fixture
async def pipe(hass, tmp_path, quick_inputs):
    hass.config.allowlist_external_dirs = {str(tmp_path)}
    async with Pipe(tmp_path / "mains") as pipe:
        yield pipe
