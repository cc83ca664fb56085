"""The entities of the switches in `tests/faults/switches.py`."""

import asyncio
from collections import deque
from contextlib import closing, suppress

from homeassistant.components.switch import SwitchEntity

LINKED = "probe_switches"


async def async_setup_platform(hass, config, async_add_entities, discovery):
    async_add_entities(LinkedSwitch(name, discovery["port"]) for name in discovery["names"])


class LinkedSwitch(SwitchEntity):
    """Shows only what the switch itself reports, and is unavailable while it cannot be reached."""

    _attr_should_poll = False

    def __init__(self, name, port):
        self._attr_name = self._attr_unique_id = name
        self._port = port
        self._writer = self._task = None
        self._pings = deque()

    @property
    def available(self):
        return self._writer is not None

    async def async_added_to_hass(self):
        self.hass.data[LINKED].add(self)
        self._task = self.hass.async_create_background_task(self._async_stay_linked(), "probe switch")

    async def async_will_remove_from_hass(self):
        self.hass.data[LINKED].discard(self)
        self._task.cancel()
        await asyncio.wait([self._task])

    async def async_turn_on(self):
        self._writer.write(b"on\n")

    async def async_turn_off(self):
        self._writer.write(b"off\n")

    async def async_catch_up(self):
        if self._writer:
            self._pings.append(answered := asyncio.Event())
            self._writer.write(b"ping\n")
            await answered.wait()

    async def _async_stay_linked(self):
        while True:
            with suppress(ConnectionError):
                await self._async_listen(*await asyncio.open_connection("127.0.0.1", self._port))
            self.async_write_ha_state()
            await asyncio.sleep(0.1)

    async def _async_listen(self, reader, writer):
        try:
            with closing(writer):
                writer.write(f"{self.unique_id}\n".encode())
                async for line in reader:
                    if line == b"pong\n":
                        self._pings.popleft().set()
                    else:
                        self._writer, self._attr_is_on = writer, line == b"on\n"
                        self.async_write_ha_state()
        finally:
            self._writer = None
            while self._pings:
                self._pings.pop().set()
