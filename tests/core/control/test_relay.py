"""Relays that are away, slow or stuck."""

import pytest

from custom_components.ripple_control.core.control.events import BoostCancelled, BoostRequested, RelayReported
from custom_components.ripple_control.core.control.limits import RefusedError

from .house import EMERGENCY, HOUR, MINUTE, NIGHT, OFF, ON, SECOND, House, at


def guarded(**setup):
    house = House(NIGHT, EMERGENCY, **setup)
    house.listen()
    return house


def test_a_relay_that_returns_off_at_night_is_switched_on():
    house = guarded(start="23:20")
    house.lose_relay()
    house.wait_until("23:50")
    house.return_relay(OFF)
    assert (house.commands, house.hold) == ([(at("23:50"), ON)], None)


@pytest.mark.parametrize("emergency", [True, False])
def test_a_power_on_state_is_no_hand(emergency):
    house = guarded()
    house.lose_relay()
    house.hear(EMERGENCY, not emergency)
    house.return_relay(ON)
    assert (house.commands, house.boost) == ([(at("12:00"), OFF)], None)


def test_a_relay_that_does_not_say_where_it_stands_is_told():
    house = guarded()
    house.ask(RelayReported(None))
    assert house.sent == [OFF]


def test_a_deaf_relay_is_retried_with_growing_gaps_and_then_reported():
    house = guarded(start="01:00", relay=ON)
    house.relay.deaf = True
    house.hear(EMERGENCY, False)
    house.wait(74 * SECOND)
    assert house.alerts == set()
    house.wait(2 * MINUTE)
    assert house.alerts == {"relay_stuck"}
    assert [(time - at("01:00")).seconds for time, _ in house.commands] == [0, 5, 15, 35, 75, 135]
    house.relay.deaf = False
    house.wait(MINUTE)
    assert (house.relay.position, house.alerts) == (OFF, set())


def test_a_deaf_relay_is_reported_even_if_it_keeps_dropping_out():
    house = guarded(start="01:00", relay=ON)
    house.relay.deaf = True
    house.hear(EMERGENCY, False)
    for _ in range(3):
        house.wait(30 * SECOND)
        house.lose_relay()
        house.return_relay(ON)
    assert house.alerts == {"relay_stuck"}


def test_a_newer_decision_cancels_an_older_retry():
    house = guarded()
    house.relay.deaf = True
    house.start_boost()
    house.wait(SECOND)
    house.ask(BoostCancelled())
    house.wait(HOUR)
    assert house.sent == [ON, OFF]


@pytest.mark.parametrize("restart", [False, True])
def test_a_late_echo_is_no_hand(restart):
    house = guarded()
    house.relay.lag = 8 * SECOND
    house.start_boost()
    house.wait(2 * SECOND)
    house.ask(BoostCancelled())
    if restart:
        house.restart(SECOND, killed=True)
    house.wait(MINUTE)
    assert (house.boost_ends, house.status, house.relay.position) == (["cancelled"], "channel_off", OFF)


def test_a_command_that_brought_no_echo_hides_a_hand_for_only_2_minutes():
    house = guarded()
    house.relay.deaf = True
    house.start_boost()
    house.ask(BoostCancelled())
    house.wait(2 * MINUTE)
    house.hand(ON)
    assert house.status == "boost"


def test_the_tenth_switch_on_in_10_minutes_runs_and_then_the_relay_rests():
    house = House(EMERGENCY, relay=ON)
    for _ in range(10):
        house.hear(EMERGENCY, False)
        house.hear(EMERGENCY, True)
        house.wait(30 * SECOND)
    assert (house.status, house.relay.position) == ("channel_on", ON)
    house.hear(EMERGENCY, False)
    house.hear(EMERGENCY, True)
    assert (house.status, house.relay.position, house.alerts) == ("resting", OFF, {"resting"})
    with pytest.raises(RefusedError, match="boost_under_resting"):
        house.ask(BoostRequested())
    house.wait(HOUR)
    assert (house.commands[-1], house.alerts) == ((at("12:10"), ON), set())


def test_a_relay_that_repeats_itself_is_neither_a_hand_nor_an_answer():
    house = guarded()
    house.relay.deaf = True
    house.start_boost()
    house.ask(RelayReported(OFF))
    house.wait(5 * SECOND)
    assert (house.status, house.commands) == ("boost", [(at("12:00"), ON), (at("12:00:05"), ON)])
