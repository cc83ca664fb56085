"""Mosquitto on the loopback interface, with Home Assistant's MQTT integration and a publisher connected to it."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
import os
from pathlib import Path
import shutil
import socket
from types import MappingProxyType

from homeassistant.config_entries import SOURCE_USER, ConfigEntry
from homeassistant.core import HomeAssistant
from paho.mqtt import client as paho
from paho.mqtt.enums import CallbackAPIVersion

from demo.folder import HOST


@asynccontextmanager
async def async_with_broker(hass: HomeAssistant, topic: str) -> AsyncIterator[Callable[[str], object]]:
    """Give a way to publish a line to the topic."""
    if (program := shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")) is None:
        message = "mosquitto is not installed"
        raise RuntimeError(message)
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    settings = Path(hass.config.path("mosquitto.conf"))
    text = f"listener {port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\nlog_dest none\n"
    await hass.async_add_executor_job(settings.write_text, text)
    # MQTT reads it as it sets up.
    await hass.async_add_executor_job(Path(hass.config.path("configuration.yaml")).touch)
    broker = await asyncio.create_subprocess_exec(program, "-c", settings)
    entry = _entry(port)
    try:
        publisher = await _async_connect(port)
        await hass.config_entries.async_add(entry)
        yield lambda line: publisher.publish(topic, line)
        publisher.disconnect()
        await hass.config_entries.async_remove(entry.entry_id)
    finally:
        broker.terminate()
        await broker.wait()


async def _async_connect(port: int) -> paho.Client:
    publisher = paho.Client(CallbackAPIVersion.VERSION2)
    async with asyncio.timeout(15):
        while True:
            with suppress(ConnectionError):
                publisher.connect(HOST, port, keepalive=3600)
                publisher.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # type: ignore[union-attr]
                return publisher
            await asyncio.sleep(0.05)


def _entry(port: int) -> ConfigEntry:
    return ConfigEntry(
        domain="mqtt",
        title="Mosquitto",
        version=2,
        minor_version=1,
        data={"broker": HOST, "port": port, "protocol": "5"},
        options={"birth_message": {}, "discovery": False},
        source=SOURCE_USER,
        unique_id=None,
        discovery_keys=MappingProxyType({}),
        subentries_data=None,
    )
