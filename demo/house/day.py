"""A lively day on the network, played in five minutes."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import cycle

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, EMERGENCY, HEATER, METER, PEAK_PERIOD, WALL_BUTTON
from .injector import Injector

SIGNALS: Mapping[str, Mapping[str, bool]] = {
    "Start the night": {HEATER: True, METER: True},
    "End the night": {HEATER: False, METER: False},
    "Start a peak period": {PEAK_PERIOD: True},
    "End the peak period": {PEAK_PERIOD: False},
    "Start an emergency": {EMERGENCY: False},
    "End the emergency": {EMERGENCY: True},
}


@dataclass(frozen=True)
class Scene:
    """Signals from the network, or with none a press of the wall button, and then a wait."""

    story: str
    signals: tuple[str, ...]
    seconds: float


SCENES = (
    Scene("Evening. The heater waits for its night.", ("End the emergency", "End the peak period", "End the night"), 5),
    Scene("Night. The network switches the heater on.", ("Start the night",), 20),
    Scene("Morning. The network switches the heater off.", ("End the night",), 10),
    Scene("The water ran out, so someone presses the wall button for a boost.", (), 15),
    Scene("A grid emergency. It ends the boost.", ("Start an emergency",), 10),
    Scene("Someone presses the button again, and is refused.", (), 15),
    Scene("The emergency is over. The boost does not come back.", ("End the emergency",), 20),
    Scene("A cold afternoon brings a peak period.", ("Start a peak period",), 40),
    Scene("All is quiet. Try a boost, and an emergency of your own.", ("End the peak period",), 150),
)


class Day:
    """Plays the scenes over and over, until it is paused."""

    def __init__(self, hass: HomeAssistant, injector: Injector) -> None:
        self._hass = hass
        self._injector = injector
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
        await self._injector.async_send(SIGNALS[name])

    async def _async_play(self) -> None:
        for scene in cycle(SCENES):
            self.story = scene.story
            self.on_change()
            for name in scene.signals:
                await self.async_signal(name)
            if not scene.signals:
                await self._hass.services.async_call("input_button", "press", {ATTR_ENTITY_ID: WALL_BUTTON})
            await asyncio.sleep(scene.seconds)


DATA_DAY: HassKey[Day] = HassKey(DOMAIN)
