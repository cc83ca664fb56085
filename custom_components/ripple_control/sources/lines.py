"""A receiver that speaks the line format, whatever carries it."""

from collections.abc import Iterable

from homeassistant.core import HomeAssistant

from ..core.config import DecoderConfig
from ..core.errors import InputError
from ..core.lines import Edge, Offline, Online, Switch, parse_line
from ..core.reports import Command
from .pulses import PulseDecoder
from .source import Link, Source


class LineSource[ConfigT: DecoderConfig](Source[ConfigT]):
    """It works while it is connected, unless the receiver said `offline` or broke its promise to speak."""

    def __init__(self, hass: HomeAssistant, config: ConfigT, link: Link) -> None:
        super().__init__(hass, config, link)
        self._decoder = PulseDecoder(self, config.system) if config.system else None
        self._watchdog = self.timer(lambda: self._receiver_gone("receiver_silent"))
        self._promised_seconds: float | None = None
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

    def take(self, lines: Iterable[str | InputError], *, replayed: bool = False) -> None:
        """Act on lines. Of a replay, only what it says of the receiver's health still holds."""
        for text in lines:
            if isinstance(text, InputError):
                self.link.complain(text)
                continue
            try:
                line = parse_line(text)
                if line and not (replayed and isinstance(line, Edge | Switch)):
                    self._act(line)
            except InputError as error:
                self.link.complain(error)

    def _act(self, line: Edge | Switch | Online | Offline) -> None:
        match line:
            case Offline():
                self._receiver_gone("receiver_offline")
            case Online(within):
                self._promised_seconds = within
                self._receiver_spoke()
            case Switch(label, on):
                command = Command(self.link.layout.find(label).label, on)
                self._receiver_spoke()
                self.link.pass_on(command)
            case Edge() if self._decoder:
                self._receiver_spoke()
                self._decoder.feed(line)
            case _:
                raise InputError("line_needs_system", "Pulses came, but the source is set up for decoded commands")

    def _receiver_spoke(self) -> None:
        self._gone = None
        if self._promised_seconds is None:
            self._watchdog.stop()
        else:
            self._watchdog.start(self._promised_seconds)
        self.link.working()

    def _receiver_gone(self, key: str) -> None:
        self._gone = key
        self.disconnected(key)
