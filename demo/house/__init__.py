"""A simulated house on Orion's network: an injector that sends real telegrams, and a day to play through it."""

from pathlib import Path
import random

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant, ServiceCall, callback
from homeassistant.helpers.discovery import async_load_platform
from homeassistant.helpers.typing import ConfigType
from homeassistant.setup import async_setup_component
import voluptuous as vol

from custom_components.ripple_control.const import DATA_RNG, DOMAIN as RIPPLE_CONTROL

from .const import DOMAIN
from .day import DATA_DAY, Day
from .injector import Injector
from .move_in import async_move_in

CONFIG_SCHEMA = vol.Schema({DOMAIN: {vol.Required("quiet"): bool}}, extra=vol.ALLOW_EXTRA)

_LONGEST_DELAY_SECONDS = 3


class ShortDelays:
    """Draws the product's random delays, scaled down so that nobody has to wait for them."""

    def uniform(self, a: float, b: float, /) -> float:
        return random.uniform(a, b) * min(1, _LONGEST_DELAY_SECONDS / b) if b else 0  # noqa: S311 - no secret


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set the simulation up."""
    hass.data[DATA_RNG] = ShortDelays()
    injector = await hass.async_add_executor_job(Injector, Path(hass.config.path("injector")))
    day = hass.data[DATA_DAY] = Day(hass, injector)

    async def move_in(_call: ServiceCall) -> None:
        await async_setup_component(hass, RIPPLE_CONTROL, config)
        with injector.hurrying():
            await async_move_in(hass, str(injector.pipe))
        if not config[DOMAIN]["quiet"]:
            day.play()

    @callback
    def stop(_event: Event) -> None:
        day.pause()
        injector.stop()

    hass.services.async_register(DOMAIN, "move_in", move_in)
    hass.bus.async_listen_once(EVENT_HOMEASSISTANT_STOP, stop)
    for platform in (Platform.BUTTON, Platform.SWITCH):
        hass.async_create_task(async_load_platform(hass, platform, DOMAIN, {}, config))
    return True
