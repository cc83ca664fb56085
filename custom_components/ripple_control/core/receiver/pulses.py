"""Finding pulses in a carrier's level."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .decimator import Samples

FLOOR = 0.2
"""The level, in per cent, from which a rise is looked at."""
WEAKEST_START = 0.38
"""A receiver must ignore 0.3 % and obey 0.55 % (guide 5.3)."""

# In frames, of about 10 ms.
_RISE_SPAN = 4
_LOOK_BACK = 30
_LONGEST_PULSE = 460
_FALLING_EDGE = 9
_LATEST_ONSET = 12
_RISING = 1.1
_NEARLY_RISEN = 0.7


@dataclass(frozen=True, slots=True)
class Pulse:
    """A burst of tone, timed at half its own level, in seconds. The level is in per cent."""

    rise: float
    fall: float
    level: float


@dataclass(frozen=True, slots=True)
class Unreadable:
    """From this time we were deaf, or the tone had no clear start or end."""

    time: float


class PulseFinder:
    """Gives each pulse as it ends. Between pulses it does no work for each frame."""

    def __init__(self, first_time: float, frame_rate: float) -> None:
        self._first_time = first_time
        self._frame_rate = frame_rate
        self._levels: Samples = np.zeros(0, np.float32)
        self._hears: NDArray[np.bool_] = np.zeros(0, bool)
        self._passed = 0
        """Frames before those that are kept. The other positions count from the first that is kept."""
        self._cursor = _RISE_SPAN
        self._last_fall = -_LOOK_BACK
        self.in_pulse = False

    @property
    def settled(self) -> float:
        """The time before which no further pulse can have begun."""
        return self._time(self._cursor - _LATEST_ONSET)

    def feed(self, levels: Samples, hears: NDArray[np.bool_]) -> list[Pulse | Unreadable]:
        dropped = max(min(self._cursor, len(self._levels)) - _LOOK_BACK, 0)
        self._levels = np.concatenate((self._levels[dropped:], levels))
        self._hears = np.concatenate((self._hears[dropped:], hears))
        self._passed += dropped
        self._cursor -= dropped
        self._last_fall -= dropped
        return list(self._find())

    def _find(self) -> Iterator[Pulse | Unreadable]:
        levels, hears = self._levels, self._hears
        late, early = slice(_RISE_SPAN, None), slice(None, -_RISE_SPAN)
        onsets = levels[late] > np.maximum(levels[early] * np.float32(_RISING), FLOOR)
        goes_deaf = hears[_RISE_SPAN - 1 : -1] > hears[late]
        starts = np.flatnonzero(onsets | goes_deaf) + _RISE_SPAN
        self.in_pulse = False
        while (index := starts.searchsorted(self._cursor)) < len(starts):
            self._cursor = onset = int(starts[index])
            span = levels[onset : onset + _LONGEST_PULSE]
            peaks = np.maximum.accumulate(span)
            ended = span <= peaks / 2
            length = int(ended.argmax())
            if ended[length]:
                self._cursor = onset + length + 1
                yield self._pulse(onset, onset + length, peaks[: length + 1])
            elif len(span) == _LONGEST_PULSE:
                self._cursor = onset + _LONGEST_PULSE
                yield Unreadable(self._time(onset))
            else:
                self.in_pulse = True
                return
        self._cursor = max(self._cursor, len(levels))

    def _pulse(self, onset: int, end: int, peaks: Samples) -> Pulse | Unreadable:
        levels, half = self._levels, float(peaks[-1]) / 2
        last_fall, self._last_fall = self._last_fall, end
        if not self._hears[end]:
            return Unreadable(self._time(onset))
        first = max(onset - _LOOK_BACK, last_fall, 0)
        before = levels[first : onset + int(peaks.searchsorted(peaks[-1] * _NEARLY_RISEN)) + 1]
        below = np.flatnonzero(before < half)
        if len(below) and self._hears[first + below[-1]]:
            rise = self._crossing(first + int(below[-1]), half)
        elif first == last_fall and not len(below):
            rise = first + int(before.argmin())
        else:
            return Unreadable(self._time(onset))
        plateau = levels[(int(rise) + end) // 2 : end - _FALLING_EDGE]
        level = float(plateau.sum()) / len(plateau) if len(plateau) else 2 * half
        return Pulse(self._time(rise), self._time(self._crossing(end - 1, half)), level)

    def _crossing(self, frame: int, level: float) -> float:
        here, there = self._levels[frame : frame + 2].tolist()
        return frame + float((level - here) / (there - here))

    def _time(self, frame: float) -> float:
        return self._first_time + (self._passed + frame) / self._frame_rate
