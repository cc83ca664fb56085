"""The meter behind the portal."""

from datetime import timedelta
from time import monotonic

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event, async_track_time_interval
from homeassistant.helpers.storage import Store

from ..const import DOMAIN
from ..home import Home
from .portal import Portal

_BETWEEN_REPORTS = timedelta(seconds=10)
_FIRST_WATT_HOURS = 4_200_000.0


class Meter:
    """Keeps the portal's readings current, and its totals across runs."""

    def __init__(self, hass: HomeAssistant, home: Home, portal: Portal) -> None:
        self._hass = hass
        self._home = home
        self._portal = portal
        self._store = Store[dict[str, float]](hass, 1, f"{DOMAIN}.meter")
        self._watt_hours = {"from_grid": _FIRST_WATT_HOURS, "to_grid": 0.0}
        self._measured_at = monotonic()

    async def async_start(self) -> None:
        if stored := await self._store.async_load():
            self._watt_hours |= stored
        self._measure()
        async_track_state_change_event(self._hass, "sensor.grid_power", self._measure)
        async_track_time_interval(self._hass, self._measure, _BETWEEN_REPORTS, cancel_on_shutdown=True)

    @callback
    def _measure(self, _cause: object = None) -> None:
        portal, now = self._portal, monotonic()
        self._watt_hours["from_grid" if portal.watts > 0 else "to_grid"] += (
            abs(portal.watts) * (now - self._measured_at) / 3600
        )
        self._measured_at = now
        self._store.async_delay_save(lambda: self._watt_hours)
        portal.watts = self._home.watts
        portal.watt_hours_from_grid = int(self._watt_hours["from_grid"])
        portal.watt_hours_to_grid = int(self._watt_hours["to_grid"])
        portal.publish_readings()
