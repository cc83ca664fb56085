"""Watching whether a heater gets its nights, and whether it draws power when it may."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ..control.clock import shifted, soonest
from ..control.load import Load
from ..control.signal import Signal
from ..control.wiring import is_powered
from ..cylinder.element import Element

DAY = timedelta(hours=24)
TIME_TO_DRAW = timedelta(minutes=10)
"""With power and cold water, any thermostat has closed by then."""
SHORTEST_NIGHT = timedelta(hours=3)
"""A shorter period is an afternoon's top-up."""
_LARGEST_ELEMENT = 50_000


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredHeater:
    """What has been seen since it last drew power, and since its channel was last on."""

    dry_since: datetime | None = None
    """When it first had power and drew none."""
    dry_for_a_day: bool = False
    filled: bool = False
    """It heated until its thermostat opened."""
    missed_night: bool = False


class HeaterWatch:
    """Is told of each change of the load, and of whether it draws."""

    def __init__(self, stored: StoredHeater) -> None:
        self.stored = stored
        self.element = Element(_LARGEST_ELEMENT)
        self._idle_since: datetime | None = None
        self._live_since: datetime | None = None
        self._night_ends: datetime | None = None

    @property
    def draws(self) -> bool | None:
        return None if self.element.measured is None else bool(self.element.watts)

    def is_idle(self, now: datetime) -> bool:
        """Whether it has had power for a while, and drawn none."""
        return self._idle_since is not None and now >= self._idle_since + TIME_TO_DRAW

    def follow(self, load: Load, now: datetime) -> None:
        self._follow_power(load, now)
        self._follow_night(load.view.own, now)

    def forget_power(self) -> None:
        """Drop what a power sensor said that is no longer its own."""
        self.element.read(None)
        self._note(dry_since=None, dry_for_a_day=False, filled=False)

    def move(self, jump: timedelta) -> None:
        self.stored = shifted(self.stored, jump)
        self.element.move(jump)
        self._idle_since = self._live_since = None

    def next_look(self, now: datetime) -> datetime | None:
        idle, dry = self._idle_since, self.stored.dry_since
        return soonest(
            now, idle and idle + TIME_TO_DRAW, idle and dry and dry + DAY, self.element.next_look(now), self._night_ends
        )

    def _follow_power(self, load: Load, now: datetime) -> None:
        powered = is_powered(load) and load.setup.wiring.shows_all_heating
        self.element.advance(now, powered=powered)
        self._idle_since = (self._idle_since or now) if powered and self.draws is False else None
        if self.draws or not load.setup.wiring.shows_all_heating:
            self._note(dry_since=None, dry_for_a_day=False, filled=False)
        elif self._idle_since:
            dry_since = self.stored.dry_since or now
            for_a_day = self.stored.dry_for_a_day or (self.is_idle(now) and now >= dry_since + DAY)
            filled = self.stored.filled or self.element.thermostat_is_open(now)
            self._note(dry_since=dry_since, dry_for_a_day=for_a_day, filled=filled)

    def _follow_night(self, own: Signal | None, now: datetime) -> None:
        """A night counts as missed only if a source was there to hear it from its start to its end."""
        timetable = own.channel.timetable if own else None
        self._live_since, self._night_ends = (self._live_since or now) if own and own.live else None, None
        if own is None or timetable is None or (own.on and own.spoken):
            self._note(missed_night=False)
        elif self._live_since and own.spoken and not self.stored.missed_night:
            since = max(self._live_since, own.since or now)
            nights = (
                each
                for each in timetable.periods(since, since + 8 * DAY)
                if each.on >= since and each.off - each.on >= SHORTEST_NIGHT
            )
            self._night_ends = next((night.off for night in nights), None)
            self._note(missed_night=self._night_ends is not None and now >= self._night_ends)

    def _note(self, **changes: object) -> None:
        if any(getattr(self.stored, name) != value for name, value in changes.items()):
            self.stored = replace(self.stored, **changes)  # type: ignore[arg-type]
