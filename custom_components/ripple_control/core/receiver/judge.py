"""Which pulses to believe. Each is judged against its telegram's start pulse, and doubt drops the telegram."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf

from ..reports import Command, Telegram
from ..telegrams import Address, Listener, System
from ..telegrams.decabit import LAST_POSITION, SLOT
from ..telegrams.telenerg import START_LENGTH
from .pulses import WEAKEST_START, Pulse

_NO_PULSE = 0.35
_SURE_PULSE = (0.6, 1.7)
"""Shares of the start pulse's level."""
_SHORTEST_TONE = 0.25
_SURE_START = 0.47
"""Just after a pulse that was too weak, the next may be of the same telegram, and must not be taken for a start."""
_WARY_FOR = 4.0
_START_OVER_NOISE = 12
"""The least level of a start pulse, in multiples of the noise in a root hertz."""
_TELENERG_START = 0.75 * START_LENGTH
_DECABIT_FRAME = (LAST_POSITION + 1) * SLOT
_STARTS_KEPT = 64


class Judge:
    """Passes the pulses that it believes to the decoder that every pulse source uses."""

    def __init__(self, system: System, addresses: Mapping[str, Address]) -> None:
        self._system = system
        self._listener = Listener(system, addresses)
        self._starts: deque[Pulse] = deque(maxlen=_STARTS_KEPT)
        self._wary_until = -inf

    @property
    def dropped(self) -> int:
        return self._listener.dropped

    @property
    def is_busy(self) -> bool:
        return self._listener.wake_at is not None

    def believes(self, pulse: Pulse, noise: Callable[[], float]) -> bool:
        """Judge a pulse, once `advance` has reached its rise."""
        if not self._would_start(pulse):
            return self._belongs(pulse)
        weakest = _SURE_START if pulse.rise < self._wary_until else WEAKEST_START
        if pulse.level >= weakest and pulse.level >= _START_OVER_NOISE * noise():
            self._starts.append(pulse)
            return True
        if pulse.fall - pulse.rise >= _SHORTEST_TONE:
            self._wary_until = pulse.fall + _WARY_FOR
        if self._system is System.TELENERG and self.is_busy:
            self.drop()
        return False

    def _would_start(self, pulse: Pulse) -> bool:
        if not self.is_busy:
            return True
        if self._system is System.TELENERG:
            return pulse.fall - pulse.rise > _TELENERG_START
        return pulse.rise > self._starts[-1].rise + _DECABIT_FRAME

    def _belongs(self, pulse: Pulse) -> bool:
        share = pulse.level / self._starts[-1].level
        if _SURE_PULSE[0] <= share <= _SURE_PULSE[1]:
            return True
        is_blip = share < _SURE_PULSE[0] and pulse.fall - pulse.rise < _SHORTEST_TONE
        if share >= _NO_PULSE and not is_blip:
            self.drop()
        return False

    def hear(self, pulse: Pulse) -> list[Command | Telegram]:
        return self._with_levels(self._listener.edge(pulse.rise, True) + self._listener.edge(pulse.fall, False))

    def advance(self, time: float) -> list[Command | Telegram]:
        return self._with_levels(self._listener.advance(time))

    def drop(self) -> None:
        self._listener.reset()

    def _with_levels(self, reports: list[Command | Telegram]) -> list[Command | Telegram]:
        return [self._with_level(report) if isinstance(report, Telegram) else report for report in reports]

    def _with_level(self, telegram: Telegram) -> Telegram:
        return replace(telegram, level=min(self._starts, key=lambda start: abs(start.rise - telegram.time)).level)
