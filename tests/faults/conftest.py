import pytest

from tests.faults.host import Host
from tests.faults.receivers import FfmpegReceiver, MqttReceiver, SerialReceiver
from tests.faults.switches import Switchboard


@pytest.fixture(scope="session")
def shared_host(tmp_path_factory):
    """A boot is slow, so the tests share one process until one of them ends it."""
    with Switchboard() as switchboard:
        host = Host(tmp_path_factory.mktemp("host"), switchboard)
        try:
            host.boot()
            host.probe("disable_sites")  # the demo's own
            host.save_settings()
            yield host
        finally:
            if host.process:
                host.end(kill=True)
            switchboard.shutdown()


@pytest.fixture
def host(shared_host):
    """A running Home Assistant at noon, with no site and no switch."""
    host = shared_host
    if host.process and host.process.poll() is not None:
        host.end(kill=True)
    if not host.process:
        host.boot()
    for entry in host.request("config/config_entries/entry?domain=ripple_control")[1]:
        if not entry["disabled_by"]:
            host.remove(entry["entry_id"])
    for switch in host.switchboard.switches.values():
        host.probe("delete", entity_id=switch.entity_id)
    host.switchboard.switches.clear()
    host.begin_at_noon()
    return host


@pytest.fixture
def mqtt(host, tmp_path):
    with MqttReceiver(host, tmp_path) as receiver:
        yield receiver


@pytest.fixture
def serial(tmp_path):
    with SerialReceiver(tmp_path) as receiver:
        yield receiver


@pytest.fixture
def ffmpeg(host):
    with FfmpegReceiver(host) as receiver:
        yield receiver
