"""The three time switch regimes that follow the sun and the season (Elexon, 3.2)."""

from calendar import monthrange
from datetime import date, time

from ..networks.clocks import standard_time
from .burn import Pattern, Place
from .lamp import Lamp
from .nights import Curfew, Nights, Trim

_ON_AGAIN = {"391": time(6, 45), "392": time(5)}
_WINTER = Trim(dusk=0, dawn=15 * 60)
_SUMMER = Trim(dusk=30 * 60, dawn=30 * 60)
_MARCH, _APRIL, _SEPTEMBER = 3, 4, 9
_SUMMER_MONTHS = range(5, 9)


def seasonal_pattern(code: str, place: Place) -> Pattern:
    """When one of them burns. A time switch keeps winter time all year."""

    def trim(day: date) -> Trim:
        summer = _share_of_summer(day, place)
        return Trim(
            dusk=_WINTER.dusk + summer * (_SUMMER.dusk - _WINTER.dusk),
            dawn=_WINTER.dawn + summer * (_SUMMER.dawn - _WINTER.dawn),
        )

    def on_again(day: date) -> time | None:
        return None if _northern_month(day, place) in _SUMMER_MONTHS else _ON_AGAIN[code]

    curfew = Curfew(standard_time(place.zone), on_again) if code in _ON_AGAIN else None
    return Lamp(place.zone, Nights(place, trim, curfew))


def _share_of_summer(day: date, place: Place) -> float:
    """0 in winter and 1 in summer, in a straight line across March and April and back across September."""
    month = _northern_month(day, place)
    elapsed = (day.day - 0.5) / monthrange(day.year, day.month)[1]
    if month in (_MARCH, _APRIL):
        return (month - _MARCH + elapsed) / 2
    if month == _SEPTEMBER:
        return 1 - elapsed
    return float(month in _SUMMER_MONTHS)


def _northern_month(day: date, place: Place) -> int:
    """The month in which Britain has the season that the place has on this date."""
    return day.month if place.latitude >= 0 else (day.month + 5) % 12 + 1
