"""A house in Melbourne, whose smart meter's portal speaks real frames through a real zigpy application."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from custom_components.ripple_control.const import DOMAIN
from custom_components.ripple_control.sources.portal.zigbee_network import DATA_APPLICATION

from ..cylinder import CYLINDER_ANSWERS, async_add_wall_button
from ..forms import async_add_site, async_wait_for_source
from ..house import House
from .day import SCENES, SIGNALS, publish_usual_price
from .heard import LastHeard
from .meter import Meter
from .node import IEEE
from .portal import Portal
from .radio import Radioless


class VictoriaHouse(House):
    """Each signal is something that the portal publishes."""

    signals = tuple(SIGNALS)
    scenes = SCENES
    signal_icon = "mdi:zigbee"

    def __init__(self, hass: HomeAssistant, application: Radioless, portal: Portal) -> None:
        self._hass = hass
        self._application = application
        self._portal = portal
        self.sensors = [LastHeard(portal)]

    async def async_move_in(self) -> None:
        entries = self._hass.config_entries.async_entries(DOMAIN)
        await async_wait_for_source(entries[0] if entries else await _async_set_up_site(self._hass), ieee=IEEE)

    async def async_signal(self, name: str) -> None:
        SIGNALS[name](self._portal)

    async def async_stop(self) -> None:
        await self._application.shutdown()


async def async_build(hass: HomeAssistant) -> House:
    """Pair the portal with a network that stands in for ZHA's."""
    application = hass.data[DATA_APPLICATION] = Radioless()
    portal = Portal()
    publish_usual_price(portal)
    await Meter(hass, portal).async_start()
    portal.join(application)
    return VictoriaHouse(hass, application, portal)


async def _async_set_up_site(hass: HomeAssistant) -> ConfigEntry:
    entry = await async_add_site(
        hass,
        {"network": "victoria"},
        {"plan": "flexible"},
        {"name": "Night programme", "weekdays": "23:00-07:00"},
        *CYLINDER_ANSWERS,
        {"next_step_id": "portal"},
        {"next_step_id": "zigbee"},
        {"ieee": IEEE},
    )
    await async_add_wall_button(hass, entry)
    return entry
