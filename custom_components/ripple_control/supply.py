"""Whether the mains is there, by an entity of the user's."""

from collections.abc import Callable

from homeassistant.const import STATE_OFF
from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event


class Supply:
    """Only a plain off is a loss of supply: a sensor that is merely dead must not leave the water cold."""

    def __init__(self, hass: HomeAssistant, changed: Callable[[], None]) -> None:
        self._hass = hass
        self._changed = changed
        self._entity_id: str | None = None
        self._unsubscribe: CALLBACK_TYPE | None = None

    @property
    def lost(self) -> bool:
        return self._entity_id is not None and self._hass.states.is_state(self._entity_id, STATE_OFF)

    def watch(self, entity_id: str | None) -> None:
        self.stop()
        self._entity_id = entity_id
        if entity_id:
            self._unsubscribe = async_track_state_change_event(self._hass, entity_id, self._state_changed)

    def stop(self) -> None:
        if self._unsubscribe:
            self._unsubscribe()
            self._unsubscribe = None

    @callback
    def _state_changed(self, _event: Event[EventStateChangedData]) -> None:
        self._changed()
