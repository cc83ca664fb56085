"""What the tests of several sources share: entities' names, the log, and pulses as the guide times them."""

from datetime import timedelta
import logging

from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed_exact

EMERGENCY = "binary_sensor.orion_emergency"
PROTECTION = "binary_sensor.hot_water_emergency_protection"
BOOST = "switch.hot_water_boost"
TELEGRAM = "event.orion_telegram"

# Guide 6.1: function 0, load type 3, area A. Direct command 11 is positions 21 (on) and 22 (off).
E1_SELECTION = (1, 2, 5, 7, 8, 11, 13)
E1_ON, E1_OFF = (*E1_SELECTION, 21), (*E1_SELECTION, 22)
DECABIT_13_ON, DECABIT_13_OFF = "1000110110", "0111001001"


def telenerg(positions):
    """Edges in milliseconds: a start pulse of 1650, a pause of 600, then a pulse of 400 in positions of 1000."""
    edges = [(0, True), (1650, False)]
    for position in positions:
        begins = 2250 + (position - 1) * 1000
        edges += [(begins, True), (begins + 400, False)]
    return edges


def decabit(word):
    """Edges in milliseconds: a start pulse and ten positions, of 600 each."""
    slots = f"1{word}0"
    return [(600 * slot, mark == "1") for slot, mark in enumerate(slots) if mark != f"0{slots}"[slot]]


def edge_lines(edges, counter=5000):
    return "".join(f"edge {counter + at} {int(high)}\n" for at, high in edges)


def warnings(caplog):
    """All that our integration logged above INFO, and anyone's errors."""
    return [
        record.getMessage()
        for record in caplog.records
        if record.levelno >= (logging.WARNING if record.name.startswith("custom_components") else logging.ERROR)
    ]


def last_heard(home):
    state = home.hass.states.get(TELEGRAM)
    return [f"{command['label']} {command['state']}" for command in state.attributes.get("commands", ())]


async def skip(home, **duration):
    """On the real clock, ring now each timer that is due within this time."""
    async_fire_time_changed_exact(home.hass, dt_util.utcnow() + timedelta(**duration))
    await home.hass.async_block_till_done()
