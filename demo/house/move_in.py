"""Setting the house up through the same forms that a household fills in."""

from collections.abc import Sequence
from typing import Any

from homeassistant.config_entries import SOURCE_RECONFIGURE, SOURCE_USER, ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowManager, FlowResultType
from homeassistant.helpers import entity_registry as er

from custom_components.ripple_control.const import DOMAIN, SUBENTRY_CHANNEL, SUBENTRY_LOAD, SUBENTRY_SOURCE

from .const import EMERGENCY, HEATER, METER, PEAK_PERIOD, RELAY, WALL_BUTTON

_SHORT_IDS = ("emergency", "peak_period", "night_rate")


async def async_move_in(hass: HomeAssistant, port: str) -> None:
    """Set the site up, unless an earlier run did."""
    serial = {"port": port, "system": "telenerg"}
    if not (entries := hass.config_entries.async_entries(DOMAIN)):
        entries = [await _async_set_up_site(hass, serial)]
    entry = entries[0]
    for subentry in entry.get_subentries_of_type(SUBENTRY_SOURCE):
        # The folder has been moved or copied, and the injector's port with it.
        if subentry.data.get("port", "").endswith("/injector") and subentry.data["port"] != port:
            await _async_change(hass, entry, subentry.subentry_id, [serial])
    _shorten_ids(hass, entry)


async def _async_set_up_site(hass: HomeAssistant, serial: dict[str, str]) -> ConfigEntry:
    site = (
        {"network": "orion"},
        {"plan": "day_night"},
        {"label_1": HEATER, "label_2": METER, "label_3": EMERGENCY},
        {"kind": "water_heater", "name": "Hot water", "relay": RELAY},
        {"wiring": "sole"},
        {"next_step_id": "serial"},
        serial,
    )
    await _async_fill_in(hass.config_entries.flow, DOMAIN, {"source": SOURCE_USER}, site)
    (entry,) = hass.config_entries.async_entries(DOMAIN)
    peak = ({"next_step_id": "network_channel"}, {"label": PEAK_PERIOD})
    await _async_fill_in(
        hass.config_entries.subentries, (entry.entry_id, SUBENTRY_CHANNEL), {"source": SOURCE_USER}, peak
    )
    (load,) = entry.get_subentries_of_type(SUBENTRY_LOAD)
    await _async_change(hass, entry, load.subentry_id, ({"next_step_id": "buttons"}, {"buttons": [WALL_BUTTON]}))
    return entry


async def _async_change(
    hass: HomeAssistant, entry: ConfigEntry, part_id: str, answers: Sequence[dict[str, Any]]
) -> None:
    handler = (entry.entry_id, entry.subentries[part_id].subentry_type)
    context = {"source": SOURCE_RECONFIGURE, "subentry_id": part_id}
    await _async_fill_in(hass.config_entries.subentries, handler, context, answers)


async def _async_fill_in(
    flows: FlowManager[Any, Any, Any], handler: object, context: dict[str, str], answers: Sequence[dict[str, Any]]
) -> None:
    result = await flows.async_init(handler, context=context)
    for answer in answers:
        result = await flows.async_configure(result["flow_id"], answer)
        if result.get("errors"):
            break
    if result["type"] not in {FlowResultType.CREATE_ENTRY, FlowResultType.ABORT}:
        message = f"stopped at the form {result['step_id']}: {result.get('errors')}"
        raise RuntimeError(message)


def _shorten_ids(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Rename the site's main entities, as a household with one site might."""
    registry = er.async_get(hass)
    for key in _SHORT_IDS:
        entity_id = registry.async_get_entity_id(Platform.BINARY_SENSOR, DOMAIN, f"{entry.entry_id}_{key}")
        if entity_id and entity_id != (short_id := f"binary_sensor.{key}"):
            registry.async_update_entity(entity_id, new_entity_id=short_id)
