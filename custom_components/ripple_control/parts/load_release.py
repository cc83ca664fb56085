"""Letting go of a load's relay."""

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..core.control.load import Load
from ..core.control.relay import Position
from ..core.control.wiring import position_at_release
from ..messages import notify_release
from ..relays.driver import RelayDriver


async def async_hand_back(hass: HomeAssistant, driver: RelayDriver, load: Load, title: str) -> None:
    """Hand the relay back, and tell the household if that may leave it without heat."""
    position = position_at_release(load, dt_util.utcnow())
    if position and not await driver.async_set_and_confirm(position):
        notify_release(hass, "release_failed", title, driver.entity_id)
    elif load.setup.wiring.can_withhold and (position is Position.OFF or (not position and load.memory.stopped)):
        notify_release(hass, "left_off", title, driver.entity_id)
