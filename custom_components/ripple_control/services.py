"""The actions. Their schemas let a bad value through to the handler, which can name the cause."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from homeassistant.const import ATTR_CONFIG_ENTRY_ID, ATTR_ENTITY_ID, ATTR_STATE, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.service import async_get_config_entry
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.util import dt as dt_util
import voluptuous as vol

from .const import DOMAIN
from .core.control.events import BoostCancelled, BoostRequested, Event, HoldRequested, Resumed
from .core.errors import InputError, excerpt
from .core.reports import Command
from .messages import refusal
from .parts.load import LoadPart
from .site import Site

ATTR_DURATION = "duration"
ATTR_LABEL = "label"
ATTR_UNTIL_MIDNIGHT = "until_midnight"

# YAML reads a bare on or off as a boolean.
_STATES = {"on": True, "true": True, "off": False, "false": False}
_DURATION = {vol.Optional(ATTR_DURATION): object}
_SITE: dict[Any, Any] = {vol.Optional(ATTR_CONFIG_ENTRY_ID): cv.string}


def _refuse(key: str, **details: str) -> ServiceValidationError:
    return ServiceValidationError(translation_domain=DOMAIN, translation_key=key, translation_placeholders=details)


def _duration(call: ServiceCall) -> timedelta | None:
    if (given := call.data.get(ATTR_DURATION)) is None:
        return None
    try:
        duration: timedelta = cv.time_period(given)
    except (vol.Invalid, OverflowError, ValueError) as error:
        raise _refuse("duration_unreadable", duration=excerpt(str(given))) from error
    return duration


def _boost(call: ServiceCall) -> Event:
    duration = _duration(call)
    if not call.data[ATTR_UNTIL_MIDNIGHT]:
        return BoostRequested(duration)
    if duration is not None:
        raise _refuse("duration_and_midnight")
    return BoostRequested(midnight=dt_util.as_utc(dt_util.start_of_local_day(dt_util.now().date() + timedelta(days=1))))


_LOAD_ACTIONS: dict[str, tuple[Callable[[ServiceCall], Event], dict[Any, Any]]] = {
    "boost": (_boost, {**_DURATION, vol.Optional(ATTR_UNTIL_MIDNIGHT, default=False): cv.boolean}),
    "cancel_boost": (lambda _: BoostCancelled(), {}),
    "hold": (lambda call: HoldRequested(_duration(call)), _DURATION),
    "resume": (lambda _: Resumed(), {}),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, (event_fn, fields) in _LOAD_ACTIONS.items():
        schema = vol.Schema({**cv.TARGET_SERVICE_FIELDS, **fields})
        hass.services.async_register(DOMAIN, name, partial(_async_ask_loads, event_fn), schema)
    receive_schema = vol.Schema({vol.Required(ATTR_LABEL): cv.string, vol.Required(ATTR_STATE): object, **_SITE})
    hass.services.async_register(DOMAIN, "receive", _async_receive, receive_schema)
    hass.services.async_register(DOMAIN, "get_events", _get_events, vol.Schema(_SITE), SupportsResponse.ONLY)


def _sites(call: ServiceCall) -> list[Site]:
    if entry_id := call.data.get(ATTR_CONFIG_ENTRY_ID):
        return [async_get_config_entry(call.hass, DOMAIN, entry_id).runtime_data]
    if not (entries := call.hass.config_entries.async_loaded_entries(DOMAIN)):
        raise _refuse("no_site")
    return [entry.runtime_data for entry in entries]


def _targeted_loads(call: ServiceCall) -> list[LoadPart]:
    loads = [load for site in _sites(call) for load in site.loads.values()]
    if call.data.get(ATTR_ENTITY_ID) != ENTITY_MATCH_ALL:
        selected = async_extract_referenced_entity_ids(call.hass, TargetSelection(call.data))
        entities = map(er.async_get(call.hass).async_get, selected.referenced | selected.indirectly_referenced)
        subentry_ids = {entity.config_subentry_id for entity in entities if entity}
        loads = [load for load in loads if load.id in subentry_ids]
    if not loads:
        raise _refuse("no_load")
    return loads


async def _async_ask_loads(event_fn: Callable[[ServiceCall], Event], call: ServiceCall) -> None:
    """Ask each load once. One load's refusal does not keep the others from acting."""
    event = event_fn(call)
    refusals: list[ServiceValidationError] = []
    for load in _targeted_loads(call):
        try:
            await load.async_request(event)
        except ServiceValidationError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0]


async def _async_receive(call: ServiceCall) -> None:
    state = str(call.data[ATTR_STATE])
    if (on := _STATES.get(state.strip().lower())) is None:
        raise _refuse("state_unreadable", state=excerpt(state))
    told: list[Site] = []
    errors: list[InputError] = []
    for site in _sites(call):
        try:
            site.pass_on(None, Command(site.layout.find(call.data[ATTR_LABEL]).label, on))
            told.append(site)
        except InputError as error:
            errors.append(error)
    if not told:
        raise refusal(errors[0]) from errors[0]
    for site in told:
        await site.safety.store.async_written()


@callback
def _get_events(call: ServiceCall) -> ServiceResponse:
    logged = [(entry, site.journal) for site in _sites(call) for entry in site.journal.entries]
    logged.sort(key=lambda pair: pair[0].start)
    return {"events": [journal.describe(entry) for entry, journal in logged]}
