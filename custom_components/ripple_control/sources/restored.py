"""Telling a state that Home Assistant restored from one that a device reported."""

from datetime import datetime
from typing import Any

from homeassistant.const import ATTR_RESTORED
from homeassistant.core import CoreState, HomeAssistant, State
from homeassistant.helpers import restore_state
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN

# Kept outside the site, so that a reload does not turn a restored state into a reading.
_WRITTEN_ON_LOADING: HassKey[dict[str, datetime]] = HassKey(f"{DOMAIN}_written_on_loading")


def is_loaded(state: State | None) -> bool:
    """Whether the state is the entity's own, and no stand-in for one whose integration has not loaded."""
    return state is not None and not state.attributes.get(ATTR_RESTORED)


def restored_from(hass: HomeAssistant, state: State, *, just_loaded: bool) -> datetime | None:
    """Return when the state was saved, if the entity came up with it and has reported nothing since."""
    written = hass.data.setdefault(_WRITTEN_ON_LOADING, {})
    if just_loaded or hass.state is not CoreState.running:
        written[state.entity_id] = state.last_reported
    saved = _saved_state(hass, state.entity_id)
    if saved and saved.state.state == state.state and written.get(state.entity_id) == state.last_reported:
        return saved.last_seen
    return None


def _saved_state(hass: HomeAssistant, entity_id: str) -> restore_state.StoredState | None:
    """Home Assistant 2026.10 has a dictionary, where 2026.12 has a method."""
    states: Any = restore_state.async_get(hass)
    look_up = getattr(states, "async_get_stored_state", None) or states.last_states.get
    saved: restore_state.StoredState | None = look_up(entity_id)
    return saved
