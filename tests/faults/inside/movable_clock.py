"""The two clocks of one process. The machine's own are never set."""

from datetime import UTC, datetime
import time

_true_wall, _true_steady = time.time, time.monotonic
_ahead = {"wall": 0.0, "steady": 0.0}


def install(lead):
    """Start the wall clock this far ahead. Only what is imported afterwards sees these clocks."""
    time.time = lambda: _true_wall() + _ahead["wall"]
    time.monotonic = lambda: _true_steady() + _ahead["steady"]
    set_wall(lead)

    from homeassistant.util import dt as dt_util  # noqa: PLC0415

    dt_util.utcnow = lambda: datetime.fromtimestamp(time.time(), UTC)
    dt_util.now = lambda time_zone=None: datetime.fromtimestamp(time.time(), time_zone or dt_util.DEFAULT_TIME_ZONE)


def set_wall(lead):
    """Set the wall clock, as a time server does, to this many seconds ahead of the machine's. Timers run on."""
    _ahead["wall"] = lead


def skip(seconds):
    """Let time pass at once."""
    _ahead["steady"] += seconds
    _ahead["wall"] += seconds
