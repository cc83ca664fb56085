"""The network's injector and the house's tone detector in one: timed pulse edges, on a serial port."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
import os
from pathlib import Path
import pty
import tty

from custom_components.ripple_control.core.networks import load_networks
from custom_components.ripple_control.core.telegrams import encode

SPEED = 20
"""A real telegram takes half a minute. The decoder goes by the edges' own times, so they can be sent faster."""
_FULL_TELEGRAM_SECONDS = 55


class Injector:
    """Sends Telenerg telegrams to a pseudo-terminal, which a link at `port` leads to."""

    def __init__(self, port: Path) -> None:
        self.port = port
        channels = load_networks()["orion"].channels.values()
        self._addresses = {channel.label: channel.address for channel in channels if channel.address}
        self._sending = asyncio.Lock()
        self._seconds = 0.0
        self._our_end, their_end = pty.openpty()
        tty.setraw(their_end)
        os.set_blocking(self._our_end, False)
        port.unlink(missing_ok=True)
        port.symlink_to(os.ttyname(their_end))

    async def async_send(self, commands: Mapping[str, bool]) -> None:
        """Switch channels. A telegram that has begun is finished, even if the caller is cancelled."""
        await asyncio.shield(self._async_transmit(commands))

    async def _async_transmit(self, commands: Mapping[str, bool]) -> None:
        async with self._sending:
            for telegram in encode((self._addresses[label], on) for label, on in commands.items()):
                start = self._seconds + 1
                for seconds, high in telegram.edges(start):
                    await asyncio.sleep((seconds - self._seconds) / SPEED)
                    self._write_edge(seconds, high)
                self._write_edge(start + _FULL_TELEGRAM_SECONDS, False)

    def _write_edge(self, seconds: float, high: bool) -> None:
        self._seconds = seconds
        # As on the real mains, what nobody is listening to is lost.
        with suppress(BlockingIOError):
            os.write(self._our_end, f"edge {round(seconds * 1000)} {high:d}\n".encode())
