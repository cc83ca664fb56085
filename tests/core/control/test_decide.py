"""The status table."""

from dataclasses import replace
from itertools import combinations

import pytest

from custom_components.ripple_control.core.control.decide import decide
from custom_components.ripple_control.core.control.load import (
    Boost,
    Hold,
    Load,
    LoadKind,
    Memory,
    Origin,
    Setup,
    View,
    Wiring,
)
from custom_components.ripple_control.core.control.relay import Relay
from custom_components.ripple_control.core.control.signal import Basis, Signal

from .house import CHANNELS, EMERGENCY, HOUR, MINUTE, NIGHT, OFF, ON, PEAK, PRICE, House, at

NOW = at("12:00")
SOON = NOW + 5 * MINUTE


def signal(label, on, basis=Basis.HEARD):
    return Signal(channel=CHANNELS[label], on=on, basis=basis)


CAUSES = {
    "supply_lost": {"supply_lost": True},
    "emergency": {"emergencies": (signal(EMERGENCY, False),)},
    "state_lost": {"state_lost_until": SOON},
    "restore_delay": {"restore_until": SOON},
    "resting": {"relay": Relay(position=OFF, wanted=OFF, switch_ons=(NOW,) * 10)},
    "network_off": {"peaks": (signal(PEAK, False),)},
    "held_off": {"hold": Hold(started=NOW, ends=SOON, origin=Origin.REQUEST)},
    "boost": {"boost": Boost(started=NOW, ends=SOON, promised_end=SOON, origin=Origin.REQUEST)},
    "avoiding_peak": {"avoided": (signal(PRICE, True),)},
    "switch_on_delay": {"switch_on_at": SOON},
    "channel_off": {"own": signal(NIGHT, False)},
    "failsafe": {"own": signal(NIGHT, True, Basis.FAILSAFE)},
    "channel_on": {},
}


def decision_under(*statuses):
    view, memory = View(), Memory()
    for status in reversed(statuses):
        if CAUSES[status].keys() <= set(View.__slots__):
            view = replace(view, **CAUSES[status])
        else:
            memory = replace(memory, **CAUSES[status])
    setup = Setup(kind=LoadKind.WATER_HEATER, wiring=Wiring.SOLE, plan_allows_boost=True)
    return decide(Load(setup, view, memory), NOW)


@pytest.mark.parametrize("status", CAUSES)
def test_each_row_switches_as_the_table_says(status):
    decision = decision_under(status)
    assert (decision.status, decision.on) == (status, status in {"boost", "failsafe", "channel_on"})


def test_of_any_two_rows_the_first_wins_but_a_boost_suspends_a_hold():
    winners = {pair: decision_under(*pair).status for pair in combinations(CAUSES, 2)}
    assert {pair: won for pair, won in winners.items() if won != pair[0]} == {("held_off", "boost"): "boost"}


def test_a_reason_says_until_when():
    house = House(NIGHT)
    assert house.decision.until == at("23:28")
    house.start_boost(2 * HOUR)
    assert house.decision.until == at("14:00")
    house.wait_until("23:40")
    assert house.decision.until == at("06:58", 15)


def test_a_dead_circuit_shows_as_no_power_and_moves_nothing():
    house = House(NIGHT, start="01:00", wiring=Wiring.DOWNSTREAM, relay=ON)
    house.infer(NIGHT, False)
    assert house.status == "no_power"
    house.start_boost()
    assert house.status == "no_power"


@pytest.mark.parametrize(("wiring", "status"), [(Wiring.SOLE, "channel_off"), (Wiring.DOWNSTREAM, "channel_on")])
def test_power_corrects_the_status_only_where_the_ripple_relay_does_the_switching(wiring, status):
    house = House(NIGHT, wiring=wiring)
    house.infer(NIGHT, True)
    assert house.status == status


def test_a_bypass_does_not_claim_to_avoid_a_peak():
    house = House(PRICE, wiring=Wiring.BYPASS)
    house.hear(PRICE, True)
    assert house.status == "channel_on"
