"""Elexon's switch regimes, against section 3 of its document."""

from datetime import UTC, date, datetime, time, timedelta, timezone
from math import inf, nan

import pytest

from custom_components.ripple_control.core.errors import InputError
from custom_components.ripple_control.core.lighting.burn import Place
from custom_components.ripple_control.core.lighting.regimes import (
    annual_hours,
    describe_regime,
    is_part_night_dimming,
    needs_hours,
    needs_times,
    read_regime,
    regime_pattern,
)

from .sky import CHRISTCHURCH, ENGLISH_MIDLANDS, LONDON, SVALBARD, burns_on, hours_of, near, sunrise, sunset

MINUTE = timedelta(minutes=1)
NUMBERS = [1, 10, *range(20, 1000)]


def numbers_for_which(holds):
    return {number for number in NUMBERS if holds(f"{number:03}")}


@pytest.mark.parametrize(("text", "code"), [("1", "001"), ("10", "010"), (" 8 21\t", "821"), ("20.0", "020")])
def test_lost_zeros_are_restored(text, code):
    assert read_regime(text) == code


@pytest.mark.parametrize("text", ["", "0", "002", "009", "011", "019", "1000", "-1", "82.1", "8e2", "²", "{a}"])
def test_a_regime_that_does_not_exist(text):
    with pytest.raises(InputError) as refusal:
        read_regime(text)

    assert f'no switch regime "{text}"' in str(refusal.value)


def test_what_each_regime_leaves_to_the_user():
    given = {1, 10, 391, 392, 393, 998}

    assert numbers_for_which(needs_hours) == set(NUMBERS) - given
    assert numbers_for_which(lambda code: annual_hours(code, 2026) is not None) == given
    assert numbers_for_which(needs_times) == {10, *range(20, 391), *range(394, 400), *range(500, 600), *range(700, 800)}
    assert numbers_for_which(is_part_night_dimming) == set(range(500, 600))


@pytest.mark.parametrize(
    ("word", "numbers"),
    [
        ("motorway", range(100, 200)),
        ("Time switch", range(200, 400)),
        ("Thermal", range(400, 500)),
        ("Hybrid", range(600, 700)),
        ("Electronic", range(800, 998)),
        ("Central management", range(998, 1000)),
    ],
)
def test_descriptions(word, numbers):
    assert numbers_for_which(lambda code: word in describe_regime(code)) == set(numbers)


@pytest.mark.parametrize(("year", "real"), [(2026, 8760), (2028, 8784)])
@pytest.mark.parametrize("code", ["001", "998"])
def test_continuous_burning_is_charged_alike_in_every_year(code, year, real):
    assert annual_hours(code, year) == 8766
    assert hours_of(burns_on(regime_pattern(code), date(year, 1, 1), real // 24)) == real


def test_annual_hours():
    assert annual_hours("010", 2026) == 50
    assert [annual_hours(code, 2026) for code in ("391", "392", "393")] == pytest.approx([2112, 2404, 4059], rel=0.003)


@pytest.mark.parametrize(
    ("day", "after_sunset", "before_sunrise"),
    [
        (date(2028, 2, 29), 0, 15),
        (date(2026, 3, 16), 7.5, 18.75),
        (date(2026, 3, 31), 15, 22.5),
        (date(2026, 4, 15), 22.5, 26.25),
        (date(2026, 5, 1), 30, 30),
        (date(2026, 8, 31), 30, 30),
        (date(2026, 9, 10), 20.5, 25.25),
        (date(2026, 10, 1), 0, 15),
    ],
)
def test_the_offsets_move_with_the_season(day, after_sunset, before_sunrise):
    morning, evening = burns_on(regime_pattern("393"), day)

    assert near(morning.end, sunrise(ENGLISH_MIDLANDS, day) - before_sunrise * MINUTE, seconds=30)
    assert near(evening.start, sunset(ENGLISH_MIDLANDS, day) + after_sunset * MINUTE, seconds=30)


@pytest.mark.parametrize(("code", "on_again"), [("391", time(6, 45)), ("392", time(5))])
@pytest.mark.parametrize(
    ("place", "day", "winter_time"),
    [
        (ENGLISH_MIDLANDS, date(2026, 1, 10), UTC),
        (CHRISTCHURCH, date(2026, 7, 10), timezone(timedelta(hours=12))),
    ],
)
def test_a_winter_night_has_two_burns(code, on_again, place, day, winter_time):
    morning, evening = burns_on(regime_pattern(code, place=place), day)

    assert morning.start == datetime.combine(day, on_again, winter_time)
    assert near(morning.end, sunrise(place, day) - 15 * MINUTE)
    assert near(evening.start, sunset(place, day))
    assert evening.end == datetime.combine(day + timedelta(days=1), time.min, winter_time)


def test_a_time_switch_keeps_greenwich_time_in_summer():
    night, morning, _ = burns_on(regime_pattern("392"), date(2026, 10, 10))

    assert (night.end.time(), morning.start.time()) == (time(0), time(5))


def test_no_summer_morning_burns_even_where_the_sun_is_late():
    scilly = Place(49.9, -6.3, LONDON)
    last = date(2026, 8, 31)

    assert sunrise(scilly, last) - 30 * MINUTE > datetime.combine(last, time(5), UTC)
    assert [burn for burn in burns_on(regime_pattern("392", place=scilly), last) if burn.start.hour == 5] == []


@pytest.mark.parametrize(
    ("hours", "place"),
    [(0, None), (4100, None), (4600, None), (8784, None), (4100, CHRISTCHURCH), (4000, SVALBARD)],
)
def test_a_photocell_totals_the_hours_that_it_is_given(hours, place):
    pattern = regime_pattern("821", hours=hours, place=place)

    assert hours_of(burns_on(pattern, date(2028, 1, 1), 366)) == pytest.approx(hours, abs=0.001)


def test_a_photocell_is_trimmed_alike_at_dusk_and_dawn():
    day = date(2026, 4, 10)
    morning, evening = burns_on(regime_pattern("999", hours=3800), day)

    assert near(sunrise(ENGLISH_MIDLANDS, day) - morning.end, evening.start - sunset(ENGLISH_MIDLANDS, day))


def test_given_times_go_by_the_clock():
    burns = burns_on(regime_pattern("205", times="Sun 00:00-03:00"), date(2026, 10, 18), days=14)

    assert [(burn.start.astimezone(LONDON).day, burn.hours) for burn in burns] == [(18, 3), (25, 4)]


@pytest.mark.parametrize(
    ("code", "given", "key"),
    [
        ("821", {"times": "18:00-23:00"}, "regime_needs_hours"),
        ("205", {"hours": 2000}, "regime_needs_times"),
        ("010", {}, "regime_needs_times"),
        ("205", {"times": "dusk"}, "times_unreadable"),
        ("005", {}, "regime_unknown"),
        *(("821", {"hours": hours}, "regime_hours_impossible") for hours in (-1, 8785, inf, nan)),
    ],
)
def test_what_is_missing_or_wrong_is_named(code, given, key):
    with pytest.raises(InputError) as refusal:
        regime_pattern(code, **given)

    assert refusal.value.key == key
