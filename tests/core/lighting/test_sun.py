"""Dusk to dawn anywhere on Earth, and what every pattern promises."""

from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from random import Random
import subprocess
import sys
from zoneinfo import ZoneInfo

import pytest

from custom_components.ripple_control import core
from custom_components.ripple_control.core.lighting.burn import Burn, Place
from custom_components.ripple_control.core.lighting.profiles import profile_pattern
from custom_components.ripple_control.core.lighting.regimes import dusk_to_dawn, regime_pattern

from .sky import CHRISTCHURCH, HORIZON, IRISH_MIDLANDS, REYKJAVIK, SVALBARD, burns_on, height, near, sunrise, sunset

KIRITIMATI = Place(1.87, -157.43, ZoneInfo("Pacific/Kiritimati"))
MCMURDO = Place(-77.85, 166.67, ZoneInfo("Antarctica/McMurdo"))
TROMSO = Place(69.65, 18.96, ZoneInfo("Europe/Oslo"))
SANTIAGO = Place(-33.45, -70.67, ZoneInfo("America/Santiago"))
NEW_YEAR = datetime(2026, 1, 1, tzinfo=UTC)


@pytest.mark.parametrize("place", [IRISH_MIDLANDS, CHRISTCHURCH, REYKJAVIK, KIRITIMATI, SANTIAGO])
def test_burns_from_sunset_to_sunrise(place):
    for day in (date(2027, 12, 31) + timedelta(days=15 * index) for index in range(25)):
        dusk, dawn = sunset(place, day), sunrise(place, day + timedelta(days=1))

        (burn,) = dusk_to_dawn(place).burns(dusk - timedelta(hours=1), dawn + timedelta(hours=1))

        assert near(burn.start, dusk)
        assert near(burn.end, dawn)


@pytest.mark.parametrize("place", [TROMSO, SVALBARD, MCMURDO, Place(90, 0, UTC), Place(-90, 180, UTC)])
def test_near_a_pole_it_burns_just_while_the_sun_is_down(place):
    # At the pole itself the sun climbs 0.4° a day, and a day's sunrise and sunset mean nothing.
    doubt = 0.4 if abs(place.latitude) == 90 else 0.02
    burns = dusk_to_dawn(place).burns(NEW_YEAR, NEW_YEAR + timedelta(days=365))

    for at in (NEW_YEAR + timedelta(minutes=173 * index) for index in range(3000)):
        if abs(above := height(place, at) - HORIZON) > doubt:
            assert any(burn.start <= at < burn.end for burn in burns) == (above < 0), at


@pytest.mark.parametrize(
    "pattern",
    [dusk_to_dawn(SVALBARD), profile_pattern(13, SVALBARD), regime_pattern("821", hours=5000, place=SVALBARD)],
)
def test_a_polar_night_is_one_burn_and_a_polar_day_has_none(pattern):
    start, end = datetime(2026, 11, 15, tzinfo=UTC), datetime(2027, 2, 1, tzinfo=UTC)

    assert pattern.burns(start, end) == [Burn(start, end, 1)]
    assert burns_on(pattern, date(2026, 5, 1), days=100) == []


@pytest.mark.parametrize(
    "pattern",
    [
        profile_pattern(10),
        profile_pattern(12, TROMSO),
        profile_pattern(14, SANTIAGO),
        profile_pattern(23),
        profile_pattern(23, SVALBARD),
        regime_pattern("392", place=TROMSO),
        regime_pattern("821", hours=8000, place=KIRITIMATI),
        regime_pattern("205", times="22:00-02:00; Sun 01:00-09:00"),
    ],
)
def test_any_span_gives_the_same_burns_in_order_cut_and_joined(pattern):
    random = Random(7)
    whole = pattern.burns(NEW_YEAR, NEW_YEAR + timedelta(days=400))

    assert whole
    assert all(burn.start < burn.end and burn.level == pattern.levels[burn.step] for burn in whole)
    assert all(a.end < b.start or (a.end == b.start and a.step != b.step) for a, b in pairwise(whole))
    for _ in range(60):
        start = NEW_YEAR + timedelta(days=random.uniform(0, 398))
        end = start + timedelta(hours=random.choice([0.1, 5, 48]))
        burns = pattern.burns(start.astimezone(pattern.zone), end.astimezone(pattern.zone))
        assert burns == [
            Burn(max(burn.start, start), min(burn.end, end), burn.level, burn.step)
            for burn in whole
            if burn.start < end and start < burn.end
        ]
        assert all(burn.start.tzinfo is burn.end.tzinfo is UTC for burn in burns)
    assert pattern.burns(NEW_YEAR, NEW_YEAR) == pattern.burns(NEW_YEAR, NEW_YEAR - timedelta(hours=1)) == []


def test_astral_is_not_imported_until_burns_are_asked_for():
    script = """
import datetime, sys
sys.path.append(sys.argv[1])
from core.lighting import profiles, regimes
pattern, _ = profiles.profile_pattern(23), regimes.regime_pattern("821", hours=4000)
print("astral" in sys.modules)
pattern.burns(datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC), datetime.datetime(2026, 1, 2, tzinfo=datetime.UTC))
print("astral" in sys.modules)
"""
    output = subprocess.check_output([sys.executable, "-c", script, Path(core.__file__).parents[1]], text=True)

    assert output.split() == ["False", "True"]
