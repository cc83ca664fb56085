"""No off lasts for ever unannounced."""

from dataclasses import replace

import pytest

from custom_components.ripple_control.core.control.events import Resumed, RiskAcknowledged
from custom_components.ripple_control.core.control.load import LoadKind, Wiring
from custom_components.ripple_control.core.networks import Timetable

from .house import CHANNELS, DAY, EMERGENCY, HOUR, MINUTE, NIGHT, NZ, ON, PEAK, PRICE, SECOND, UNTIMED, House


def house_with(*labels, **setup):
    return House(*labels, guard_configured=True, **setup)


def falls_due(house, alert, after):
    house.wait(after - SECOND)
    assert house.alerts == set()
    house.wait(SECOND)
    return house.alerts == {alert}


@pytest.mark.parametrize("label", [NIGHT, PEAK, EMERGENCY])
def test_a_contact_stuck_off_is_announced_after_a_day(label):
    house = house_with(label)
    house.contact(label, False)
    assert falls_due(house, "long_off", DAY)
    house.contact(label, True)
    assert house.alerts == set()


def test_a_daily_hold_does_not_hide_a_dead_contact():
    house = house_with(NIGHT)
    house.contact(NIGHT, False)
    house.wait(20 * HOUR)
    house.start_hold(6 * HOUR)
    assert falls_due(house, "long_off", 10 * HOUR)
    house.start_hold(6 * HOUR)
    assert house.alerts == {"long_off"}


def test_timetables_that_leave_no_time_to_heat_are_announced():
    house = house_with(NIGHT, PRICE)
    house.channels[PRICE] = replace(CHANNELS[PRICE], timetable=Timetable.parse("23:00-07:00", NZ))
    house.restart()
    house.wait(4 * DAY)
    assert (house.commands, house.alerts) == ([], {"long_off"})


def test_a_circuit_that_stays_dead_is_announced():
    house = house_with(PEAK, wiring=Wiring.DOWNSTREAM)
    house.infer(PEAK, False)
    assert falls_due(house, "long_off", DAY)


def test_a_long_off_that_the_household_chose_is_not():
    house = house_with(UNTIMED, PEAK)
    house.channels[UNTIMED] = replace(CHANNELS[UNTIMED], timetable=Timetable.parse("Sun 11:00-15:00", NZ))
    house.restart()
    house.wait(3 * DAY)
    assert house.alerts == set()
    house.start_hold(30 * DAY)
    house.contact(PEAK, False)
    house.wait(3 * DAY)
    assert house.alerts == set()


def test_an_open_ended_hold_is_announced_after_a_day():
    house = house_with(NIGHT)
    house.start_hold()
    assert falls_due(house, "long_hold", DAY)
    house.ask(Resumed())
    assert house.alerts == set()


@pytest.mark.parametrize(("wiring", "after"), [(Wiring.SOLE, 10 * MINUTE), (Wiring.DOWNSTREAM, DAY)])
def test_a_relay_that_stays_away(wiring, after):
    house = house_with(NIGHT, wiring=wiring)
    house.lose_relay()
    assert falls_due(house, "relay_away", after)


def test_the_failsafe_is_announced_until_the_network_speaks():
    house = house_with(EMERGENCY)
    house.hear(EMERGENCY, False)
    assert falls_due(house, "failsafe", 20 * HOUR)
    house.hear(EMERGENCY, True)
    assert house.alerts == set()


def test_an_unprotected_load_says_so_until_acknowledged_once():
    house = House(NIGHT, EMERGENCY)
    assert house.alerts == {"unprotected"}
    house.ask(RiskAcknowledged())
    house.restart(killed=True)
    assert house.alerts == set()


@pytest.mark.parametrize("setup", [{"in_series": True}, {"wiring": Wiring.DOWNSTREAM}, {"wiring": Wiring.REPORT_ONLY}])
def test_wiring_can_make_a_source_needless(setup):
    assert House(NIGHT, **setup).alerts == set()


def test_stopped_machinery_asks_for_a_person_once_it_may_run():
    house = house_with(EMERGENCY, kind=LoadKind.MACHINERY, relay=ON)
    house.hear(EMERGENCY, False)
    assert house.alerts == set()
    house.hear(EMERGENCY, True)
    assert house.alerts == {"stopped"}
    house.hand(ON)
    assert house.alerts == set()
