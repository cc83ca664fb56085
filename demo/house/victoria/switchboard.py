"""The household's own sensors at the switchboard, and the car charger that they measure."""

from collections.abc import Callable
from datetime import timedelta

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.const import STATE_ON, UnitOfElectricPotential, UnitOfPower
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event, async_track_time_interval

from ..const import RELAY

CAR_CHARGER = "input_boolean.car_charger"
METER_BOX = "input_boolean.meter_box_open"
BASE_WATTS = 300
HEATER_WATTS = 3600
CHARGER_WATTS = 3300
USUAL_VOLTS = 232

_BETWEEN_REPORTS = timedelta(seconds=10)


def house_watts(hass: HomeAssistant) -> int:
    """Return what the whole house draws."""
    is_on = hass.states.is_state
    return BASE_WATTS + HEATER_WATTS * is_on(RELAY, STATE_ON) + CHARGER_WATTS * is_on(CAR_CHARGER, STATE_ON)


class _Gauge(SensorEntity):
    _attr_should_poll = False
    _attr_state_class = SensorStateClass.MEASUREMENT

    def __init__(self, name: str, device_class: SensorDeviceClass, unit: str, read: Callable[[], int]) -> None:
        self._attr_name, self._attr_device_class, self._attr_native_unit_of_measurement = name, device_class, unit
        self._read = read

    @property
    def native_value(self) -> int:
        return self._read()

    async def async_added_to_hass(self) -> None:
        async_track_time_interval(self.hass, self.report, _BETWEEN_REPORTS, cancel_on_shutdown=True)
        async_track_state_change_event(self.hass, [RELAY, CAR_CHARGER], self.report)

    @callback
    def report(self, _cause: object = None) -> None:
        self.async_write_ha_state()


class Switchboard:
    """`sensor.grid_power` and `sensor.grid_voltage`."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._volts = USUAL_VOLTS
        self._voltage = _Gauge(
            "Grid voltage", SensorDeviceClass.VOLTAGE, UnitOfElectricPotential.VOLT, lambda: self._volts
        )
        power = _Gauge("Grid power", SensorDeviceClass.POWER, UnitOfPower.WATT, lambda: house_watts(hass))
        self.sensors = [power, self._voltage]

    def set_volts(self, volts: int) -> None:
        self._volts = volts
        self._voltage.report()
