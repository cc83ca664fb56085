"""A temperature sensor that may spike, drop out, die or stick."""

from datetime import datetime, timedelta
from enum import StrEnum

from ..control.clock import soonest

POSSIBLE = (-5.0, 110.0)
LARGEST_STEP = 3.0
"""A reading further than this from the last is believed only once it persists."""
HOTTEST_FIRST_READING = 75.0
"""A one-wire probe reads 85 °C as it powers up."""
PERSISTS_WITH_REPEAT = timedelta(seconds=30)
PERSISTS_ALONE = timedelta(minutes=10)
LONGEST_DROP_OUT = timedelta(minutes=5)
STILL_WITHIN = 0.5
WARM = 40.0
LONGEST_STILL_WHILE_WARM = timedelta(hours=4)
"""Even a well-lagged cylinder loses a degree in this time."""
LONGEST_STILL_WHILE_HEATED = timedelta(hours=1)


class ProbeFault(StrEnum):
    """Why a probe is not believed."""

    DEAD = "dead"
    STUCK = "stuck"


class Probe:
    """`celsius` is what the rules go by, and `shown` what a person sees."""

    def __init__(self, remembered: float | None, now: datetime) -> None:
        self._believed = remembered
        self._silent_since: datetime | None = now
        self._doubted: float | None = None
        self._doubted_since = self._believe_at = now
        self._still_at, self._still_since, self._changed_over_at = remembered, now, now
        self._heating = False
        self.fault: ProbeFault | None = None

    @property
    def celsius(self) -> float | None:
        return None if self.fault else self._believed

    @property
    def shown(self) -> float | None:
        return None if self._silent_since else self.celsius

    def read(self, celsius: float | None, now: datetime) -> None:
        if celsius is None or not POSSIBLE[0] <= celsius <= POSSIBLE[1]:
            self._silent_since, self._doubted = self._silent_since or now, None
        elif self._is_plausible(celsius):
            self._believe(celsius, now)
        elif self._doubted is None or (celsius > (self._believed or 0)) != (self._doubted > (self._believed or 0)):
            self._doubted, self._doubted_since, self._believe_at = celsius, now, now + PERSISTS_ALONE
        else:
            self._doubted, self._believe_at = celsius, self._doubted_since + PERSISTS_WITH_REPEAT

    def advance(self, now: datetime, *, heating: bool) -> None:
        """Let time pass. `heating` is whether the element has power."""
        if heating != self._heating:
            self._heating, self._changed_over_at = heating, now
        if self._doubted is not None and now >= self._believe_at:
            self._believe(self._doubted, now)
        if self._silent_since and now >= self._silent_since + LONGEST_DROP_OUT:
            self._believed, self.fault = None, ProbeFault.DEAD
        elif (stuck_at := self._stuck_at) and now >= stuck_at:
            self.fault = ProbeFault.STUCK

    def move(self, jump: timedelta) -> None:
        self._silent_since = self._silent_since and self._silent_since + jump
        self._doubted = None
        self._still_since += jump
        self._changed_over_at += jump

    def next_look(self, now: datetime) -> datetime | None:
        dead_at = self._silent_since and self._silent_since + LONGEST_DROP_OUT
        return soonest(now, dead_at, self._stuck_at, None if self._doubted is None else self._believe_at)

    @property
    def _stuck_at(self) -> datetime | None:
        """Warm water cools unless it is heated, and cool water warms if it is."""
        if self._believed is None or (self._believed >= WARM) == self._heating:
            return None
        longest = LONGEST_STILL_WHILE_HEATED if self._heating else LONGEST_STILL_WHILE_WARM
        return max(self._still_since, self._changed_over_at) + longest

    def _is_plausible(self, celsius: float) -> bool:
        if self._believed is None:
            return celsius <= HOTTEST_FIRST_READING
        return abs(celsius - self._believed) <= LARGEST_STEP

    def _believe(self, celsius: float, now: datetime) -> None:
        self._believed, self._doubted, self._silent_since = celsius, None, None
        moved = self._still_at is None or abs(celsius - self._still_at) >= STILL_WITHIN
        if moved:
            self._still_at, self._still_since = celsius, now
        if moved or self.fault is ProbeFault.DEAD:
            self.fault = None
