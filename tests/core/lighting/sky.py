"""A second opinion on the sun: its height by sidereal time (Meeus, chapters 12, 13 and 25)."""

from datetime import UTC, datetime, time, timedelta
from math import asin, atan2, cos, degrees, radians, sin
from zoneinfo import ZoneInfo

from custom_components.ripple_control.core.lighting.burn import Place

HORIZON = -0.833
DUBLIN, LONDON = ZoneInfo("Europe/Dublin"), ZoneInfo("Europe/London")
IRISH_MIDLANDS = Place(52.6, -8, DUBLIN)
ENGLISH_MIDLANDS = Place(52.5, -1.5, LONDON)
CHRISTCHURCH = Place(-43.53, 172.64, ZoneInfo("Pacific/Auckland"))
SVALBARD = Place(78.22, 15.63, ZoneInfo("Arctic/Longyearbyen"))
REYKJAVIK = Place(64.15, -21.94, ZoneInfo("Atlantic/Reykjavik"))


def height(place, at):
    days = (at - datetime(2000, 1, 1, 12, tzinfo=UTC)) / timedelta(days=1)
    t = days / 36525
    anomaly, node = radians(357.52911 + 35999.05029 * t), radians(125.04 - 1934.136 * t)
    centre = (1.914602 - 0.004817 * t) * sin(anomaly) + 0.019993 * sin(2 * anomaly) + 0.000289 * sin(3 * anomaly)
    longitude = radians(280.46646 + 36000.76983 * t + centre - 0.00569 - 0.00478 * sin(node))
    tilt = radians(23.439291 - 0.0130042 * t + 0.00256 * cos(node))
    ascension = atan2(cos(tilt) * sin(longitude), cos(longitude))
    declination = asin(sin(tilt) * sin(longitude))
    angle = radians(280.46061837 + 360.98564736629 * days + place.longitude) - ascension
    north = radians(place.latitude)
    return degrees(asin(sin(north) * sin(declination) + cos(north) * cos(declination) * cos(angle)))


def sunrise(place, day):
    return _crossing(place, day, -12)


def sunset(place, day):
    return _crossing(place, day, 12)


def _crossing(place, day, hours_to_darkness):
    light = datetime.combine(day, time(12), UTC) - timedelta(hours=place.longitude / 15)
    dark = light + timedelta(hours=hours_to_darkness)
    for _ in range(18):
        middle = light + (dark - light) / 2
        light, dark = (middle, dark) if height(place, middle) > HORIZON else (light, middle)
    return light


def burns_on(pattern, day, days=1):
    start = datetime.combine(day, time.min, pattern.zone)
    return pattern.burns(start, start + timedelta(days=days))


def hours_of(burns):
    return sum((burn.end - burn.start).total_seconds() for burn in burns) / 3600


def near(instant, expected, seconds=10):
    return abs(instant - expected) <= timedelta(seconds=seconds)
