"""The network's control room."""

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddEntitiesCallback
from homeassistant.helpers.typing import ConfigType

from .day import DATA_DAY, SIGNALS


async def async_setup_platform(
    _hass: HomeAssistant, _config: ConfigType, async_add_entities: AddEntitiesCallback, _discovery: object = None
) -> None:
    """Add a button for each signal."""
    async_add_entities(map(SignalButton, SIGNALS))


class SignalButton(ButtonEntity):
    """Sends one signal, and pauses the day so that it does not undo it."""

    _attr_icon = "mdi:square-wave"

    def __init__(self, name: str) -> None:
        self._signal = self._attr_name = name

    async def async_press(self) -> None:
        day = self.hass.data[DATA_DAY]
        day.pause()
        await day.async_signal(self._signal)
