"""The household's own sensors, and what the network's side shows."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddEntitiesCallback
from homeassistant.helpers.typing import ConfigType

from .day import DATA_DAY


async def async_setup_platform(
    hass: HomeAssistant, _config: ConfigType, async_add_entities: AddEntitiesCallback, _discovery: object = None
) -> None:
    """Add the house's sensors."""
    day = hass.data[DATA_DAY]
    async_add_entities([*day.home.sensors, *day.house.sensors])
