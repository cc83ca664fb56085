"""Noticing a sensor that has had nothing new to say for too long."""

from datetime import datetime, timedelta

LONGEST_UNCHANGED = timedelta(hours=30)
"""Over a day, as an inverter or a switched circuit may take its sensor down each night."""


class Watch:
    """No reading is no change."""

    def __init__(self, now: datetime) -> None:
        self.changed_at = now
        self._last: float | None = None

    def see(self, value: float | None, now: datetime) -> None:
        if value is not None and value != self._last:
            self._last, self.changed_at = value, now

    def is_dead(self, now: datetime) -> bool:
        return now - self.changed_at >= LONGEST_UNCHANGED
