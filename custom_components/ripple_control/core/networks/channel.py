"""A channel: one thing that a network switches."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from ..telegrams.address import Address, System
from .timetable import Timetable


class Kind(StrEnum):
    """What a channel is for. Every rule goes by this, never by a label or an option."""

    PEAK = "peak"
    FIXED_TIME = "fixed_time"
    EMERGENCY = "emergency"
    PRICING = "pricing"
    METER = "meter"
    LIGHTING = "lighting"

    @property
    def carries_emergencies(self) -> bool:
        """Peak channels go off in an emergency too (guide, Appendix C)."""
        return self in {Kind.PEAK, Kind.EMERGENCY}

    @property
    def switches_loads(self) -> bool:
        return self in {Kind.PEAK, Kind.EMERGENCY, Kind.FIXED_TIME}

    @property
    def restricting_state(self) -> bool:
        """The state that can turn a load off: on for a pricing period, off for the rest."""
        return self is Kind.PRICING


class Announces(StrEnum):
    """The period that a pricing or meter channel is on for."""

    PEAK_PERIOD = "peak_period"
    CONTROL_PERIOD = "control_period"
    GENERATION_PERIOD = "generation_period"
    NIGHT_RATE = "night_rate"


@dataclass(frozen=True, slots=True, kw_only=True)
class Channel:
    """A network's channel, or one that a user named."""

    label: str
    name: str
    kind: Kind
    option: str | None = None
    address: Address | None = None
    timetable: Timetable | None = None
    switch_on_delay: timedelta = timedelta(0)
    """The longest random wait before a load follows an on."""
    announces: Announces | None = None
    is_programme: bool = False
    """It is stored in the meter, and no signal switches it."""

    @property
    def title(self) -> str:
        """Its name with its label. A user's own channel has only the one."""
        return self.name if self.name == self.label else f"{self.name} {self.label}"

    @property
    def system(self) -> System | None:
        return self.address.system if self.address else None
