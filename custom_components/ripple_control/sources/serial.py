"""Lines from a serial port, or from a network serial server."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
import errno
import os

from homeassistant.core import HomeAssistant
import serialx

from ..const import LOGGER
from ..core.config import SerialConfig
from ..core.lines import LineSplitter
from .lines import Arrival, LineSource
from .source import Link

RETRY_GAPS = (1, 2, 4, 8, 15, 30)
SECONDS_TO_SETTLE = 1.0
"""By then the rest of a line that was under way has come, and a busy server has hung up."""
SECONDS_OVERDUE_TO_REOPEN = 30
"""A network device that loses power never closes its connection, and only a new one can reach it again."""
_SECONDS_TO_OPEN = 10
_BYTES_PER_READ = 4096


class PortError(Exception):
    """A port failed. The message is the system's own words for why."""


@asynccontextmanager
async def open_port(config: SerialConfig) -> AsyncIterator[asyncio.StreamReader]:
    """Keep the port open for reading. Each kind of port has errors of its own, and all become a `PortError`."""
    try:
        async with asyncio.timeout(_SECONDS_TO_OPEN):
            reader, writer = await serialx.open_serial_connection(url=config.port, baudrate=config.baud_rate)
        try:
            yield reader
        finally:
            writer.close()
            with suppress(Exception):
                await writer.wait_closed()
    except Exception as error:
        LOGGER.debug("%s failed", config.port, exc_info=True)
        raise PortError(_cause_of(error)) from error


def _cause_of(error: Exception) -> str:
    if isinstance(error, ConnectionError | TimeoutError):
        return os.strerror(error.errno or errno.ETIMEDOUT)
    return getattr(error, "strerror", None) or str(error) or type(error).__name__


def _is_open(reader: asyncio.StreamReader) -> bool:
    return not reader.at_eof() and not reader.exception()


async def _read_within(reader: asyncio.StreamReader, seconds: float | None) -> bytes:
    """Return the next bytes, or none if the port closes or stays silent."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            return await reader.read(_BYTES_PER_READ)
    return b""


class SerialSource(LineSource[SerialConfig]):
    """Keeps the port open, and opens it again whenever it is lost."""

    def __init__(self, hass: HomeAssistant, config: SerialConfig, link: Link) -> None:
        super().__init__(hass, config, link)
        self._settling = self.timer(self._settled)
        self._failures = 0

    def start(self) -> None:
        self.run(self._run)

    async def _run(self) -> None:
        port = self.config.port
        while True:
            try:
                async with open_port(self.config) as reader:
                    await self._listen(reader)
                    if _is_open(reader):
                        continue
                self.disconnected("port_closed", port=port)
            except PortError as error:
                self.disconnected("port_failed", port=port, cause=str(error))
            gap = RETRY_GAPS[min(self._failures, len(RETRY_GAPS) - 1)]
            self._failures += 1
            await asyncio.sleep(gap)

    async def _listen(self, reader: asyncio.StreamReader) -> None:
        """Read until the port closes, or the receiver is long overdue."""
        # The second look finds bytes that came in time, while the event loop was too busy to see them.
        early = await _read_within(reader, SECONDS_TO_SETTLE) or await _read_within(reader, 0)
        if early:
            self._settling.start(SECONDS_TO_SETTLE)
        elif _is_open(reader):
            self._settled()
        first = Arrival.MAYBE_CUT if early and not early.startswith((b"\r", b"\n")) else Arrival.FRESH
        # Each connection gets its own splitter, so half a line never joins the next one's first.
        splitter = LineSplitter()
        try:
            while data := early or await _read_within(reader, self._patience):
                early = b""
                for line in splitter.feed(data):
                    self.take(line, first)
                    first = Arrival.FRESH
        finally:
            self._settling.stop()

    @property
    def _patience(self) -> float | None:
        return self.promised_seconds and self.promised_seconds + SECONDS_OVERDUE_TO_REOPEN

    def _settled(self) -> None:
        self._failures = 0
        self.connected()
