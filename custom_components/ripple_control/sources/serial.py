"""Lines from a serial port, or from a network serial server."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import serialx

from ..const import DOMAIN
from ..core.config import SerialConfig
from ..core.lines import LineSplitter
from .lines import LineSource
from .source import retry_gaps

PORT_ERRORS = (OSError, ValueError, serialx.SerialException)
_SECONDS_TO_OPEN = 10
_BYTES_PER_READ = 4096


@asynccontextmanager
async def open_port(config: SerialConfig) -> AsyncIterator[asyncio.StreamReader]:
    """Open the port for reading. A failure raises one of `PORT_ERRORS`."""
    async with asyncio.timeout(_SECONDS_TO_OPEN):
        reader, writer = await serialx.open_serial_connection(url=config.port, baudrate=config.baud_rate)
    try:
        yield reader
    finally:
        writer.close()
        with suppress(*PORT_ERRORS):
            await writer.wait_closed()


def cause_of(error: Exception) -> str:
    """Return the system's own words for why a port failed."""
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


class SerialSource(LineSource[SerialConfig]):
    """Keeps the port open, and opens it again whenever it is lost."""

    def start(self) -> None:
        self.on_stop(self.hass.async_create_background_task(self._run(), f"{DOMAIN} {self.config.port}").cancel)

    async def _run(self) -> None:
        gaps = retry_gaps()
        while True:
            try:
                async with open_port(self.config) as reader:
                    self.connected()
                    # Each connection gets its own splitter, so half a line never joins the next one's first.
                    splitter = LineSplitter()
                    while data := await reader.read(_BYTES_PER_READ):
                        gaps = retry_gaps()
                        self.take(splitter.feed(data))
                    self.disconnected("port_closed", port=self.config.port)
            except PORT_ERRORS as error:
                self.disconnected("port_failed", port=self.config.port, cause=cause_of(error))
            await asyncio.sleep(next(gaps))
