"""A receiver that speaks the line format, whatever carries it."""

from enum import Enum, auto

from homeassistant.core import HomeAssistant

from ..core.config import DecoderConfig
from ..core.errors import InputError, excerpt
from ..core.lines import Edge, Offline, Online, Switch, parse_line
from ..core.reports import Command
from .pulses import PulseDecoder
from .source import Link, Source

SECONDS_OF_GRACE = 5
"""A receiver that speaks just as often as it promised is not lost by the time that a line spends in transit."""
_SILENT = "receiver_silent"


class Arrival(Enum):
    """How far a line can be trusted."""

    FRESH = auto()
    REPLAYED = auto()
    """It was sent at some earlier time, so only what it says of the receiver's health still holds."""
    MAYBE_CUT = auto()
    """It may have lost its beginning."""


class LineSource[ConfigT: DecoderConfig](Source[ConfigT]):
    """It works while it is connected, unless the receiver said `offline` or broke its promise to speak."""

    def __init__(self, hass: HomeAssistant, config: ConfigT, link: Link) -> None:
        super().__init__(hass, config, link)
        self.promised_seconds: float | None = None
        self._decoder = PulseDecoder(self, config.system) if config.system else None
        self._watchdog = self.timer(lambda: self._receiver_gone(_SILENT))
        self._gone: str | None = None

    def connected(self) -> None:
        if self._gone:
            self.link.lost(self._gone)
        else:
            self._receiver_spoke()

    def disconnected(self, key: str, **details: str) -> None:
        self._watchdog.stop()
        if self._decoder:
            self._decoder.reset()
        self.link.lost(key, **details)

    def take(self, text: str | InputError, arrival: Arrival) -> None:
        """Act on a line, or say why not."""
        if isinstance(text, InputError):
            self.link.complain(text)
            return
        try:
            if line := parse_line(text):
                self._act(line, arrival)
        except InputError as error:
            self.link.complain(error)

    def _act(self, line: Edge | Switch | Online | Offline, arrival: Arrival) -> None:
        match line:
            case Offline():
                self._receiver_gone("receiver_offline")
            case Online(within) if arrival is Arrival.REPLAYED:
                # An old greeting neither withdraws a later promise nor makes good a broken one.
                self.promised_seconds = self.promised_seconds or within
                if self._gone != _SILENT:
                    self._receiver_spoke()
            case Online(within):
                self.promised_seconds = within
                self._receiver_spoke()
            case _ if arrival is Arrival.REPLAYED:
                pass
            case Switch(typed, on):
                command = Command(self._label_of(typed, arrival), on)
                self._receiver_spoke()
                self.link.pass_on(command)
            case Edge() if self._decoder:
                self._receiver_spoke()
                self._decoder.feed(line)
            case _:
                raise InputError("line_needs_system", "Pulses came, but the source is set up for decoded commands")

    def _label_of(self, typed: str, arrival: Arrival) -> str:
        """The end of one label can be another: `13` of `11 A 13`. So a cut line must spell one that ends no other."""
        layout = self.link.layout
        label = layout.find(typed).label
        if arrival is Arrival.MAYBE_CUT:
            whole = _squashed(label)
            rivals = (other for other in layout.known if other != label and _squashed(other).endswith(whole))
            if whole not in _squashed(typed) or any(rivals):
                template = 'Dropped a command for "{label}": it came as the port opened, and may have lost its start'
                raise InputError("line_cut", template, label=excerpt(typed))
        return label

    def _receiver_spoke(self) -> None:
        self._gone = None
        if self.promised_seconds is None:
            self._watchdog.stop()
        else:
            self._watchdog.start(self.promised_seconds + SECONDS_OF_GRACE)
        self.link.working()

    def _receiver_gone(self, key: str) -> None:
        self._gone = key
        self.disconnected(key)


def _squashed(label: str) -> str:
    return "".join(filter(str.isalnum, label.casefold()))
