"""How a channel's state is known."""

from dataclasses import replace

import pytest

from custom_components.ripple_control.core.networks import Kind, Timetable

from .house import CHANNELS, DAY, EMERGENCY, HOUR, MINUTE, NIGHT, NZ, PEAK, PRICE, RATE, SECOND, UNTIMED, House, at

GUARDS = pytest.mark.parametrize("label", [PEAK, EMERGENCY])
UNKNOWN = (None, None)


def with_times(label, times, **changes):
    house = House(label)
    house.channels[label] = replace(CHANNELS[label], timetable=Timetable.parse(times, NZ), **changes)
    house.restart(store_lost=True)
    return house


def test_with_no_source_the_timetable_is_followed_to_the_second():
    house = House(NIGHT)
    assert house.known(NIGHT) == (False, "timetable")
    assert house.board.signals[NIGHT].since == at("06:58")
    house.wait_until("23:28")
    assert house.known(NIGHT) == (True, "timetable")
    assert house.board.signals[NIGHT].next_change == at("06:58", 15)
    house.wait_until("06:57:59", 15)
    assert house.known(NIGHT) == (True, "timetable")
    house.wait(SECOND)
    assert house.known(NIGHT) == (False, "timetable")


@pytest.mark.parametrize("label", [PEAK, EMERGENCY, PRICE, UNTIMED])
def test_with_no_source_and_no_timetable_a_channel_is_unknown_and_the_heater_runs(label):
    house = House(label)
    assert house.known(label) == UNKNOWN
    assert house.relay.position == "on"


@pytest.mark.parametrize(
    ("label", "known"),
    [
        (PEAK, (True, "default")),
        (EMERGENCY, (True, "default")),
        (PRICE, (False, "default")),
        (NIGHT, (False, "default")),
        (UNTIMED, UNKNOWN),
    ],
)
def test_a_receiver_that_has_heard_nothing_gives_the_defaults(label, known):
    house = House(label)
    house.listen()
    assert house.known(label) == known


def test_a_timetable_stops_switching_at_the_first_telegram():
    house = House(NIGHT)
    house.listen()
    house.wait_until("23:30")
    assert house.known(NIGHT) == (True, "default")
    house.hear(NIGHT, True)
    house.wait_until("12:00", 15)
    assert house.known(NIGHT) == (True, "heard")
    assert house.board.signals[NIGHT].next_change == at("06:58", 16)


@pytest.mark.parametrize("label", [PEAK, EMERGENCY, NIGHT, UNTIMED])
def test_an_off_lasts_20_hours_from_its_last_repeat(label):
    house = House(label)
    house.hear(label, False)
    house.wait(10 * HOUR)
    house.hear(label, False)
    house.wait(20 * HOUR - SECOND)
    assert house.known(label) == (False, "heard")
    house.wait(SECOND)
    assert house.known(label) == (True, "failsafe")


def test_a_meter_channel_has_no_failsafe():
    house = House(RATE)
    house.hear(RATE, False)
    house.wait(2 * DAY)
    assert house.known(RATE) == (False, "heard")


@pytest.mark.parametrize("alive", [True, False])
def test_a_pricing_period_becomes_unknown_after_20_hours(alive):
    house = House(PRICE)
    house.hear(PRICE, True)
    house.listen(alive)
    house.wait(20 * HOUR - SECOND)
    assert house.known(PRICE) == (True, "heard")
    house.wait(SECOND)
    assert house.known(PRICE) == UNKNOWN


def test_the_newest_command_wins_and_a_contacts_move_is_one():
    house = House(NIGHT)
    house.contact(NIGHT, False)
    house.hear(NIGHT, True)
    assert house.known(NIGHT) == (True, "heard")
    house.contact(NIGHT, False)
    assert house.known(NIGHT) == (True, "heard")
    house.contact(NIGHT, True)
    house.contact(NIGHT, False)
    assert house.known(NIGHT) == (False, "contact")


@GUARDS
def test_a_guard_contact_that_reads_off_always_holds(label):
    house = House(label)
    house.contact(label, False)
    house.hear(label, True)
    house.contact(label, False, "another")
    house.contact(label, True, "another")
    house.wait(3 * DAY)
    assert house.known(label) == (False, "contact")


@GUARDS
def test_a_contact_that_stays_on_does_not_lift_an_off_that_was_heard(label):
    house = House(label)
    house.contact(label, True)
    house.hear(label, False)
    house.listen(False)
    house.contact(label, None)
    house.contact(label, True)
    assert house.known(label) == (False, "heard")


@GUARDS
def test_a_lost_contacts_off_stands_for_20_hours_from_the_loss(label):
    house = House(label)
    house.contact(label, False)
    house.wait(5 * HOUR)
    house.contact(label, None)
    house.wait(20 * HOUR - SECOND)
    assert house.known(label) == (False, "contact")
    house.wait(SECOND)
    assert house.known(label) == (True, "failsafe")


def test_a_contact_that_returns_on_lifts_its_own_off():
    house = House(EMERGENCY)
    house.contact(EMERGENCY, False)
    house.contact(EMERGENCY, None)
    house.contact(EMERGENCY, True)
    assert house.known(EMERGENCY) == (True, "contact")


def test_a_dead_sources_on_is_unknown_rather_than_no_peak():
    house = House(PEAK)
    house.hear(PEAK, True)
    house.listen(False)
    assert house.known(PEAK) == UNKNOWN


def test_a_dead_receivers_word_stands_until_the_next_edge_even_if_it_returns():
    house = House(NIGHT, start="22:00")
    house.hear(NIGHT, True)
    house.listen(False)
    house.wait_until("23:27")
    assert house.known(NIGHT) == (True, "heard")
    house.wait_until("07:00", 15)
    assert house.known(NIGHT) == (False, "timetable")
    house.listen()
    assert house.known(NIGHT) == (False, "default")


def test_a_timetable_does_not_lift_a_dead_sources_peak_off():
    house = with_times(PEAK, "13:00-07:00")
    house.hear(PEAK, False)
    house.listen(False)
    house.wait_until("14:00")
    assert house.known(PEAK) == (False, "heard")
    house.wait_until("14:00", 15)
    assert house.known(PEAK) == (True, "timetable")


def test_the_receive_action_is_alive_for_20_hours_on_its_own_channel():
    house = House(NIGHT, EMERGENCY)
    house.receive(NIGHT, True)
    assert not house.board.signals[EMERGENCY].live
    house.wait(20 * HOUR - SECOND)
    assert house.known(NIGHT) == (True, "heard")
    house.wait(SECOND)
    assert house.known(NIGHT) == (False, "timetable")


def test_an_inference_is_shown_only_while_the_network_has_not_spoken():
    house = House(NIGHT)
    house.infer(NIGHT, True)
    assert house.known(NIGHT) == (True, "inferred")
    assert house.commands == []
    house.hear(NIGHT, False)
    assert house.known(NIGHT) == (False, "heard")


def test_a_contact_wins_over_the_timetable_and_three_misses_cast_doubt_on_it():
    house = House(NIGHT)
    house.contact(NIGHT, False)
    for day in (14, 15, 16):
        assert not house.board.evidence[NIGHT].doubts_timetable
        house.wait_until("22:00", day)
        house.contact(NIGHT, True)
        assert house.known(NIGHT) == (True, "contact")
        house.wait_until("06:58", day + 1)
        house.contact(NIGHT, False)
    assert house.board.evidence[NIGHT].doubts_timetable
    house.wait_until("23:35", 17)
    house.contact(NIGHT, True)
    assert not house.board.evidence[NIGHT].doubts_timetable


def test_a_timetable_that_never_switches_is_doubted_too():
    house = with_times(UNTIMED, "00:00-24:00", kind=Kind.FIXED_TIME)
    for on in (True, False) * 3:
        house.contact(UNTIMED, on)
        house.wait(MINUTE)
    assert house.board.evidence[UNTIMED].doubts_timetable
