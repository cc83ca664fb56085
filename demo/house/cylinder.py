"""The hot-water cylinder that every house has."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from custom_components.ripple_control.const import SUBENTRY_LOAD

from .const import RELAY, WALL_BUTTON
from .forms import Answers, async_change_part

CYLINDER_ANSWERS: tuple[Answers, ...] = (
    {"kind": "water_heater", "name": "Hot water", "relay": RELAY},
    {"wiring": "sole"},
)


async def async_add_wall_button(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Give the only load of a new site a button that starts a boost."""
    (load,) = entry.get_subentries_of_type(SUBENTRY_LOAD)
    await async_change_part(hass, entry, load, {"next_step_id": "buttons"}, {"buttons": [WALL_BUTTON]})
