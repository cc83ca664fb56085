"""A lively day on the network, played in five minutes."""

import asyncio
from collections.abc import Callable
from itertools import cycle

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, WALL_BUTTON
from .home import Home
from .house import House


class Day:
    """Plays the scenes over and over, until it is paused."""

    def __init__(self, hass: HomeAssistant, house: House, home: Home) -> None:
        self._hass = hass
        self.house = house
        self.home = home
        self._playing: asyncio.Task[None] | None = None
        self.story: str | None = None
        self.on_change: Callable[[], None] = lambda: None

    @property
    def playing(self) -> bool:
        return self._playing is not None

    def play(self) -> None:
        if not self._playing:
            self._playing = self._hass.async_create_background_task(self._async_play(), "the day", eager_start=False)
            self.on_change()

    def pause(self) -> None:
        if self._playing:
            self._playing.cancel()
            self._playing = self.story = None
            self.on_change()

    async def async_signal(self, name: str) -> None:
        """Have the network send something, or the household do something."""
        if name in self.home.signals:
            self.home.signals[name]()
        else:
            await self.house.async_signal(name)

    async def _async_play(self) -> None:
        for scene in cycle(self.house.scenes):
            self.story = scene.story
            self.on_change()
            for name in scene.signals:
                await self.async_signal(name)
            if not scene.signals:
                await self._hass.services.async_call("input_button", "press", {ATTR_ENTITY_ID: WALL_BUTTON})
            await asyncio.sleep(scene.seconds)


DATA_DAY: HassKey[Day] = HassKey(DOMAIN)
