"""Opening a serial port, and knowing it under any of its names."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
import errno
import os

from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
import serialx

from ..const import LOGGER
from ..core.config import SerialConfig, SerialFramesConfig

PortConfig = SerialConfig | SerialFramesConfig

_RAVEN = "rainforest_raven"
_SECONDS_TO_OPEN = 10


class PortError(Exception):
    """A port failed. The message is the system's own words for why."""


@asynccontextmanager
async def open_port(config: PortConfig) -> AsyncIterator[tuple[asyncio.StreamReader, asyncio.StreamWriter]]:
    """Keep the port open, or raise `PortError`."""
    with port_errors(config):
        async with asyncio.timeout(_SECONDS_TO_OPEN):
            reader, writer = await serialx.open_serial_connection(url=config.port, baudrate=config.baud_rate)
        try:
            yield reader, writer
        finally:
            if writer.transport.get_write_buffer_size():
                # Closing would wait for a device that does not read.
                writer.transport.abort()
            writer.close()
            with suppress(Exception):
                await writer.wait_closed()


@contextmanager
def port_errors(config: PortConfig) -> Iterator[None]:
    """Each kind of port has errors of its own, and all become a `PortError`."""
    try:
        yield
    except Exception as error:
        LOGGER.debug("%s failed", config.port, exc_info=True)
        raise PortError(_cause_of(error)) from error


def _cause_of(error: Exception) -> str:
    if isinstance(error, ConnectionError | TimeoutError):
        return os.strerror(error.errno or errno.ETIMEDOUT)
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


async def async_same_port(hass: HomeAssistant, one: str, other: str) -> bool:
    """Whether two names lead to one port."""
    return await hass.async_add_executor_job(lambda: _true_name(one) == _true_name(other))


def _true_name(port: str) -> str:
    """One server can be reached under several schemes, and one device through links."""
    scheme, _, place = port.rpartition("://")
    if scheme and not place.startswith("/"):
        return place.partition("?")[0].rstrip("/").lower()
    return os.path.realpath(place) if place.isprintable() else place


async def async_raven_on(hass: HomeAssistant, port: str) -> str | None:
    """Return the title of any Rainforest RAVEn entry that names this port. A second reader would steal its bytes."""
    for entry in hass.config_entries.async_entries(_RAVEN):
        if (device := entry.data.get(CONF_DEVICE)) and await async_same_port(hass, device, port):
            return entry.title
    return None
