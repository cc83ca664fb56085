"""The network's control room."""

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddEntitiesCallback
from homeassistant.helpers.typing import ConfigType

from .day import DATA_DAY, Day


async def async_setup_platform(
    hass: HomeAssistant, _config: ConfigType, async_add_entities: AddEntitiesCallback, _discovery: object = None
) -> None:
    """Add a button for each signal."""
    day = hass.data[DATA_DAY]
    async_add_entities(SignalButton(day, name) for name in (*day.house.signals, *day.home.signals))


class SignalButton(ButtonEntity):
    """Sends one signal, and pauses the day so that it does not undo it."""

    def __init__(self, day: Day, name: str) -> None:
        self._day = day
        self._signal = self._attr_name = name
        self._attr_icon = "mdi:home-outline" if name in day.home.signals else day.house.signal_icon

    async def async_press(self) -> None:
        self._day.pause()
        await self._day.async_signal(self._signal)
