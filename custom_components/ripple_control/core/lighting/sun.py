"""Sunset and sunrise, at any latitude.

Only the sun's position comes from astral. Its own sunset and sunrise put the horizon elsewhere than 90.833°, and raise
an error on a date that has none, which is just where a lamp still needs an answer.
"""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from math import acos, cos, radians, sin, tau

DAY = 86_400
_HORIZON = cos(radians(90.833))
_EPOCH = date(1970, 1, 1)
_J2000 = 946_728_000
_CENTURY = 36_525 * DAY
_REFINEMENTS = 2
_DAYS_KEPT = 2048


@dataclass(frozen=True, slots=True)
class Crossing:
    """When the sun meets the horizon, in POSIX seconds."""

    at: float
    happens: bool
    """If not, `at` is when it comes nearest: noon in a polar night, and midnight in a polar day."""


@dataclass(frozen=True, slots=True)
class SolarDay:
    """The sun's passage around one noon."""

    sunrise: Crossing
    noon: float
    sunset: Crossing


@lru_cache(maxsize=_DAYS_KEPT)
def solar_day(latitude: float, longitude: float, day: date) -> SolarDay:
    """The day whose noon falls on this date by the longitude's mean time."""
    noon = (day - _EPOCH).days * DAY + DAY / 2 - longitude / 360 * DAY
    return SolarDay(_crossing(latitude, noon, -1), _by_the_sun(noon), _crossing(latitude, noon, 1))


def _crossing(latitude: float, mean_noon: float, side: int) -> Crossing:
    north = radians(latitude)
    at = mean_noon + side * DAY / 4
    for _ in range(_REFINEMENTS):
        declination, ahead = _position(at)
        cosine = (_HORIZON - sin(north) * sin(declination)) / (cos(north) * cos(declination))
        at = mean_noon - ahead + side * acos(max(-1, min(cosine, 1))) / tau * DAY
    if abs(cosine) < 1:
        return Crossing(at, happens=True)
    return Crossing(_by_the_sun(mean_noon if cosine > 0 else mean_noon + side * DAY / 2), happens=False)


def _by_the_sun(mean_time: float) -> float:
    """When a sundial shows this mean time. It is rounded so that both days beside a midnight agree on it."""
    whole = round(mean_time)
    return whole - _position(whole)[1]


def _position(at: float) -> tuple[float, float]:
    """The sun's declination in radians, and the seconds by which it is ahead of mean time."""
    from astral.sun import eq_of_time, sun_declination  # noqa: PLC0415 - a home with no light never pays for it

    century = (at - _J2000) / _CENTURY
    return radians(sun_declination(century)), eq_of_time(century) * 60
