"""Signals across restarts and changes of settings."""

from dataclasses import replace

import pytest

from custom_components.ripple_control.core.control.board import Board
from custom_components.ripple_control.core.networks import Timetable
from custom_components.ripple_control.core.reports import Command, Contact

from .house import CHANNELS, EMERGENCY, HOUR, MINUTE, NIGHT, NO_TIME, NZ, PEAK, House, at


def test_only_a_command_or_a_contact_seen_to_move_is_news():
    now = at("12:00")
    board = Board({}, now)
    board.follow({PEAK: CHANNELS[PEAK]}, now)
    news = [board.report("a", Contact(PEAK, on), now) for on in (True, True, False, None, True)]
    assert news == [None, None, Command(PEAK, False), None, None]
    assert board.report(None, Command(PEAK, True), now) == Command(PEAK, True)
    assert board.report(None, Command(NIGHT, True), now) is None
    assert list(board.signals) == [PEAK]


@pytest.mark.parametrize("speak", [House.hear, House.receive, House.contact])
def test_an_emergency_survives_a_kill(speak):
    house = House(EMERGENCY)
    speak(house, EMERGENCY, False)
    house.restart(HOUR, killed=True)
    house.listen()
    assert house.status == "emergency"
    assert house.board.signals[EMERGENCY].since == at("12:00")


def test_a_contact_that_returned_still_off_is_remembered_through_a_kill():
    house = House(EMERGENCY)
    house.listen()
    house.contact(EMERGENCY, False)
    house.contact(EMERGENCY, None)
    house.wait(HOUR)
    house.contact(EMERGENCY, False)
    house.wait(20 * HOUR)
    house.restart(MINUTE, killed=True)
    assert house.status == "emergency"


@pytest.mark.parametrize(("down", "known"), [(5 * MINUTE, (True, "heard")), (15 * MINUTE, (False, "default"))])
def test_an_edge_that_fell_while_we_were_down_is_applied(down, known):
    house = House(NIGHT, start="06:50")
    house.hear(NIGHT, True)
    house.restart(down)
    house.listen()
    assert house.known(NIGHT) == known


def test_an_edge_missed_in_a_power_cut_is_applied_once_the_clock_is_set():
    house = House(NIGHT, start="06:00")
    house.hear(NIGHT, True)
    house.restart(2 * HOUR, killed=True, rebooted=True, error=-2 * HOUR)
    house.listen()
    assert house.known(NIGHT) == (True, "heard")
    house.jump(2 * HOUR)
    house.wait(MINUTE)
    assert house.known(NIGHT) == (False, "default")


@pytest.mark.parametrize("speak", [House.hear, House.contact])
def test_setting_the_clock_does_not_undo_what_was_learned_since_the_boot(speak):
    house = House(NIGHT, start="23:00")
    house.restart(HOUR, killed=True, rebooted=True)
    speak(house, NIGHT, True)
    speak(house, NIGHT, False)
    house.contact(NIGHT, None)
    house.jump(MINUTE)
    house.wait(MINUTE)
    assert house.status == "channel_off"


@pytest.mark.parametrize("error", [NO_TIME, -3 * HOUR])
@pytest.mark.parametrize("set_first", [False, True])
def test_a_restored_position_from_before_an_emergency_does_not_lift_it(error, set_first):
    house = House(EMERGENCY, start="13:50")
    house.contact(EMERGENCY, True)
    house.wait_until("14:00")
    house.contact(EMERGENCY, False)
    house.restart(10 * MINUTE, killed=True, rebooted=True, error=error)
    if set_first:
        house.jump(-error)
    house.contact(EMERGENCY, True, remembered_from=at("13:50"))
    assert house.status == "emergency"


def test_a_position_saved_after_the_emergency_began_is_believed():
    house = House(EMERGENCY)
    house.contact(EMERGENCY, False)
    house.restart(HOUR)
    house.contact(EMERGENCY, True, remembered_from=at("12:30"))
    assert house.known(EMERGENCY) == (True, "contact")


def test_dropping_a_channel_and_its_source_lifts_no_off():
    house = House(EMERGENCY)
    house.contact(EMERGENCY, False, "contact")
    house.board.withdraw("contact", house.clock)
    assert not house.board.signals[EMERGENCY].live
    house.board.follow({}, house.clock)
    assert house.board.signals == {}
    house.board.follow(house.channels, house.clock)
    assert house.known(EMERGENCY) == (False, "contact")


def test_new_times_clear_the_doubt_about_the_old():
    house = House(NIGHT)
    for on in (True, False) * 3:
        house.contact(NIGHT, on)
    house.board.follow(house.channels, house.clock)
    assert house.board.evidence[NIGHT].doubts_timetable
    house.board.follow({NIGHT: replace(CHANNELS[NIGHT], timetable=Timetable.parse("22:00-07:00", NZ))}, house.clock)
    assert not house.board.evidence[NIGHT].doubts_timetable


def test_power_outweighs_a_dead_device_and_each_keeps_its_since():
    house = House(PEAK)
    house.infer(PEAK, False)
    house.wait(HOUR)
    house.infer(PEAK, True, "power")
    house.wait(HOUR)
    house.infer(PEAK, False)
    shown = house.board.signals[PEAK].shown
    assert (shown.on, shown.since) == (True, at("13:00"))
    house.infer(PEAK, None, "power")
    assert house.known(PEAK) == (False, "inferred")
