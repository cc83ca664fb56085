"""A tone detector that is an on/off entity. Its edges are timed as they reach Home Assistant."""

from time import monotonic

from homeassistant.core import HomeAssistant, State

from ..core.config import ToneConfig
from ..core.lines import Edge
from ..core.telegrams import System
from .pulses import PulseDecoder
from .source import Link
from .watcher import Watcher, on_or_off


class ToneSource(Watcher[ToneConfig]):
    """Decodes the entity's ons and offs as pulses."""

    def __init__(self, hass: HomeAssistant, config: ToneConfig, link: Link) -> None:
        super().__init__(hass, config, link)
        self._decoder = PulseDecoder(self, config.system or System.TELENERG)
        self._sounding: bool | None = None

    def read(self, state: State | None) -> None:
        was_sounding, self._sounding = self._sounding, on_or_off(state, inverted=self.config.inverted)
        if self._sounding is None:
            self._decoder.reset()
            self.unreadable(state)
            return
        self.link.working()
        # A tone that is sounding when we first look began at a time that we do not know.
        if was_sounding is not None and was_sounding != self._sounding:
            self._decoder.feed(Edge(round(monotonic() * 1000), self._sounding))
