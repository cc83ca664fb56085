"""Short ways to write a time."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

AUCKLAND = ZoneInfo("Pacific/Auckland")


def nz(text):
    """A New Zealand clock time as a UTC instant."""
    return datetime.fromisoformat(text).replace(tzinfo=AUCKLAND).astimezone(UTC)


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)
