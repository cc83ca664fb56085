"""Clock times in a zone that has daylight saving."""

from bisect import bisect_left
from datetime import UTC, datetime, timedelta, timezone, tzinfo

_SECOND = timedelta(seconds=1)
_SOLSTICES = (datetime(2026, 6, 21, tzinfo=UTC), datetime(2026, 12, 21, tzinfo=UTC))


def standard_time(zone: tzinfo) -> tzinfo:
    """Return the zone's winter time, kept all year, as a meter keeps it."""
    return timezone(min(solstice.astimezone(zone).utcoffset() or timedelta() for solstice in _SOLSTICES))


def first_reached(clock: datetime) -> datetime:
    """The first instant at which a zone's clocks show this time or a later one."""
    by_old_offset = clock.astimezone(UTC)
    by_new_offset = clock.replace(fold=1).astimezone(UTC)
    if by_old_offset <= by_new_offset:
        return by_old_offset

    def has_jumped(second: int) -> bool:
        return (by_new_offset + second * _SECOND).astimezone(clock.tzinfo).utcoffset() != clock.utcoffset()

    # The time was skipped, and the jump lies between its two readings (PEP 495).
    gap = range((by_old_offset - by_new_offset) // _SECOND)
    return by_new_offset + bisect_left(gap, True, key=has_jumped) * _SECOND
