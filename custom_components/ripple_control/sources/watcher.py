"""A source that reads one entity."""

from abc import abstractmethod
from math import isfinite

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_OFF, STATE_ON
from homeassistant.core import Event, EventStateChangedData, State, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util.unit_conversion import BaseUnitConverter

from ..core.config import ToneConfig, WatcherConfig
from .source import Source


class Watcher[ConfigT: WatcherConfig | ToneConfig](Source[ConfigT]):
    """Reads the entity's present state as well as its changes."""

    def start(self) -> None:
        self.on_stop(async_track_state_change_event(self.hass, self.config.entity, self._changed))
        self.repeat()

    def repeat(self) -> None:
        self.read(self.hass.states.get(self.config.entity))

    @abstractmethod
    def read(self, state: State | None) -> None: ...

    def unreadable(self, state: State | None) -> None:
        self.link.lost("entity_unreadable" if state else "entity_absent", entity=self.config.entity)

    @callback
    def _changed(self, event: Event[EventStateChangedData]) -> None:
        self.read(event.data["new_state"])


def on_or_off(state: State | None, *, inverted: bool) -> bool | None:
    """Return the state of an on/off entity, if it has one."""
    return {STATE_ON: not inverted, STATE_OFF: inverted}.get(state.state) if state else None


def measurement(state: State | None, converter: type[BaseUnitConverter], unit: str) -> float | None:
    """Return a sensor's reading, converted by the unit that it has now. A unit is never guessed."""
    if state is None:
        return None
    try:
        value = converter.convert(float(state.state), state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), unit)
    except ValueError, HomeAssistantError:
        return None
    return value if isfinite(value) else None
