"""When a lamp burns, and how brightly."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Protocol

HOUR = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class Place:
    """Where a lamp stands, in degrees north and east, and the clocks that are kept there."""

    latitude: float
    longitude: float
    zone: tzinfo


@dataclass(frozen=True, slots=True)
class Burn:
    """A stretch at one level that holds `start` but not `end`. Both are in UTC."""

    start: datetime
    end: datetime
    level: float
    """The share of full power, from 0 to 1."""
    step: int = 0
    """0 undimmed, and 1 and 2 for the dimming steps."""

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR


class Pattern(Protocol):
    """The burning of one lamp, on any date."""

    @property
    def zone(self) -> tzinfo:
        """The zone whose dates and clocks it goes by."""

    @property
    def levels(self) -> tuple[float, ...]:
        """The share of full power at each step."""

    def burns(self, start: datetime, end: datetime) -> list[Burn]:
        """The burns in order, cut to the span. Those of one step that touch are joined."""
