"""What the network's side shows."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddEntitiesCallback
from homeassistant.helpers.typing import ConfigType

from .day import DATA_DAY


async def async_setup_platform(
    hass: HomeAssistant, _config: ConfigType, async_add_entities: AddEntitiesCallback, _discovery: object = None
) -> None:
    """Add the house's sensors."""
    async_add_entities(hass.data[DATA_DAY].house.sensors)
