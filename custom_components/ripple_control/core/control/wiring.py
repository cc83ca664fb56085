"""What a decision means for our relay, which depends on where that relay sits."""

from datetime import datetime

from .decide import OUR_OWN_OFFS, UNSAFE_TO_RUN, Decision, Status, first_of
from .load import Load, LoadKind, Wiring
from .relay import Position


def wanted_position(load: Load, decision: Decision, now: datetime) -> Position | None:
    """Return where the relay should stand, or None to leave it as it is."""
    setup = load.setup
    if setup.wiring is Wiring.REPORT_ONLY:
        return None
    if not _is_closed(load, decision, now):
        return Position.OFF
    # An emergency may have begun while we were down: switch nothing on until its source has had time to say.
    if not _may_start(load) or (load.view.guard_starting and not load.view.hears_emergencies):
        return None
    return Position.BOOST if setup.has_boost_mode and decision.status is Status.BOOST else Position.ON


def _is_closed(load: Load, decision: Decision, now: datetime) -> bool:
    if load.setup.wiring is Wiring.BYPASS:
        return decision.status is Status.BOOST
    if load.setup.wiring is Wiring.DOWNSTREAM:
        return first_of(OUR_OWN_OFFS, load, now) is None
    return decision.on


def _may_start(load: Load) -> bool:
    return load.setup.kind is not LoadKind.MACHINERY or (load.setup.restarts and load.memory.stopped)


def position_at_stop(load: Load) -> Position | None:
    """Return where to leave the relay when Home Assistant stops. A bypass cannot honour an emergency unattended."""
    return Position.OFF if load.setup.wiring is Wiring.BYPASS else None


def position_at_release(load: Load, now: datetime) -> Position | None:
    """Return where to leave a relay that we will no longer drive: so that the water heats, where that is safe."""
    if not load.setup.wiring.can_withhold:
        return position_at_stop(load)
    if first_of(UNSAFE_TO_RUN, load, now):
        return Position.OFF
    return Position.ON if _may_start(load) else None
