"""ESB's load profiles, against Market Change Request 1167."""

from datetime import date, datetime, time, timedelta

import pytest

from custom_components.ripple_control.core.errors import InputError
from custom_components.ripple_control.core.lighting.profiles import (
    PROFILES,
    calendar_hours,
    full_load_hours,
    profile_pattern,
    trim_minutes,
)

from .sky import CHRISTCHURCH, DUBLIN, IRISH_MIDLANDS, REYKJAVIK, SVALBARD, burns_on, hours_of, near, sunrise, sunset

HALF_A_MINUTE = 30 / 3600
# Table 1: each change of level on a winter night.
DIMMING = {
    14: [(0, 0.75), (6, 1)],
    15: [(0, 0.67), (6, 1)],
    16: [(0, 0.5), (6, 1)],
    17: [(21, 0.75), (7, 1)],
    18: [(21, 0.67), (7, 1)],
    19: [(21, 0.5), (7, 1)],
    20: [(20, 0.75), (22, 0.5), (7, 1)],
    21: [(20, 0.67), (22, 0.5), (7, 1)],
    22: [(20, 0.64), (22, 0.47), (7, 1)],
    23: [(20, 0.64), (22, 0.36), (7, 1)],
}


def night_of(pattern, day):
    noon = datetime.combine(day, time(12), pattern.zone)
    return pattern.burns(noon, noon + timedelta(days=1))


def hours_at(step, pattern, day):
    return hours_of(burn for burn in burns_on(pattern, day) if burn.step == step)


@pytest.mark.parametrize(("day", "undimmed"), [(date(2018, 1, 1), 9.7531), (date(2018, 1, 2), 9.7364)])
def test_the_papers_daily_coefficients(day, undimmed):
    assert hours_at(0, profile_pattern(14), day) == pytest.approx(undimmed, abs=HALF_A_MINUTE)
    assert hours_at(1, profile_pattern(14), day) == 6


def test_the_papers_trim():
    assert trim_minutes(11, 2018) * 60 == pytest.approx(10 * 60 + 21, abs=30)
    assert trim_minutes(10, 2018) is None


@pytest.mark.parametrize(("year", "whole"), [(2026, 8760), (2028, 8784)])
def test_the_calendars_total_the_papers_hours_in_leap_years_too(year, whole):
    hours = calendar_hours(year)

    assert len(hours) == 3 + 25
    assert (hours["24H"], hours["D2D"], hours["U13"]) == pytest.approx((whole, 4150, 4095), abs=1e-5)
    for number, changes in DIMMING.items():
        total = sum(hours[f"U{number}{letter}"] for letter in "ABC"[: len(changes)])
        assert total == pytest.approx(4095, abs=1e-5)


def test_full_load_hours():
    undimmed = [8760, 4150, 1670.3, 4095]
    dimmed = [3567.6, 3398.8, 3040.1, 3265.5, 3000.1, 2436.0, 2451.7, 2412.1, 2306.1, 1971.8]

    assert list(PROFILES) == list(range(10, 24))
    assert [full_load_hours(number, 2026) for number in PROFILES] == pytest.approx(undimmed + dimmed, rel=0.001)


@pytest.mark.parametrize(("number", "hours"), [(11, 4150), (13, 4095)])
@pytest.mark.parametrize("place", [None, CHRISTCHURCH])
def test_the_irish_trim_comes_off_both_ends_of_the_night_anywhere(number, hours, place):
    year = [date(2028, 1, 1) + timedelta(days=index) for index in range(366)]
    daylight = sum((sunset(IRISH_MIDLANDS, day) - sunrise(IRISH_MIDLANDS, day) for day in year), timedelta())
    trim = (timedelta(hours=8784 - hours) - daylight) / (2 * 366)

    for day in (date(2028, 2, 28), date(2028, 6, 21), date(2028, 10, 28)):
        (burn,) = night_of(profile_pattern(number, place), day)
        assert near(burn.start, sunset(place or IRISH_MIDLANDS, day) + trim)
        assert near(burn.end, sunrise(place or IRISH_MIDLANDS, day + timedelta(days=1)) - trim)


@pytest.mark.parametrize("number", DIMMING)
@pytest.mark.parametrize(("place", "day"), [(None, date(2026, 12, 31)), (CHRISTCHURCH, date(2026, 6, 21))])
def test_steps_follow_the_local_clock(number, place, day):
    first, *rest = night_of(profile_pattern(number, place), day)

    assert (first.level, first.step) == (1, 0)
    assert [(burn.start.astimezone(place.zone if place else DUBLIN).time(), burn.level) for burn in rest] == [
        (time(hour), level) for hour, level in DIMMING[number]
    ]


@pytest.mark.parametrize(
    ("place", "day", "dimmed"),
    [
        (None, date(2026, 3, 29), 5),
        (None, date(2026, 10, 25), 7),
        (CHRISTCHURCH, date(2026, 9, 27), 5),
        (CHRISTCHURCH, date(2026, 4, 5), 7),
    ],
)
def test_a_clock_change_shortens_or_lengthens_the_step(place, day, dimmed):
    assert hours_at(1, profile_pattern(14, place), day) == dimmed


def test_in_june_the_lamp_comes_on_already_dimmed():
    (plain,) = night_of(profile_pattern(13), date(2026, 6, 21))
    (dimmed,) = night_of(profile_pattern(23), date(2026, 6, 21))

    assert (dimmed.start, dimmed.end, dimmed.level, dimmed.step) == (plain.start, plain.end, 0.36, 2)


def test_dusk_to_midnight_goes_by_the_summer_clock():
    (all_night,) = night_of(profile_pattern(11), date(2026, 7, 1))
    (burn,) = night_of(profile_pattern(12), date(2026, 7, 1))

    assert (burn.start, burn.end) == (all_night.start, datetime(2026, 7, 2, tzinfo=DUBLIN))


def test_dusk_to_midnight_stays_dark_where_dusk_is_after_midnight():
    assert night_of(profile_pattern(11, REYKJAVIK), date(2026, 6, 21))
    assert night_of(profile_pattern(12, REYKJAVIK), date(2026, 6, 21)) == []


def test_steps_go_on_through_a_polar_night():
    burns = burns_on(profile_pattern(22, SVALBARD), date(2026, 12, 21))

    assert [(burn.hours, burn.level) for burn in burns] == [(7, 0.47), (13, 1), (2, 0.64), (2, 0.47)]


@pytest.mark.parametrize("number", [-1, 9, 24])
def test_other_profiles_are_not_lighting(number):
    with pytest.raises(InputError, match=f"no lighting profile {number};"):
        profile_pattern(number)
