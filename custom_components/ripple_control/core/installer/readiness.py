"""Whether a load is in a state to be tested."""

from ..control.load import Load, Wiring
from ..control.signal import Basis
from ..errors import InputError
from .trial import Trial


def begin(load: Load, *, simulated: bool, has_power: bool) -> Trial:
    """Return a new test, or refuse one that could only mislead."""
    setup, view = load.setup, load.view
    in_series = setup.has_series_contact
    if any(signal.on is False for signal in view.guards):
        raise InputError("test_under_off", "the network has the load off")
    if load.memory.boost:
        raise InputError("test_under_boost", "a boost is running")
    if setup.wiring is Wiring.BYPASS and view.own and view.own.shown.on:
        raise InputError("test_at_night", "the ripple relay feeds the load now")
    if not simulated and in_series and not has_power:
        raise InputError("test_needs_power", "only power shows a contact in series")
    if not (simulated or in_series or any(signal.contacts for signal in view.guards)):
        raise InputError("test_needs_contact", "no peak or emergency contact is read, or in series")
    return Trial(simulated=simulated, in_series=in_series, has_power=has_power)


def is_contact_open(load: Load) -> bool:
    """Whether a peak or emergency contact of the load's is read as open."""
    return any(signal.on is False and signal.basis is Basis.CONTACT and signal.contacts for signal in load.view.guards)
