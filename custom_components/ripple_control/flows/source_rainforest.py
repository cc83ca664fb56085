"""The form that picks a meter from those of Home Assistant's own Rainforest integrations."""

from collections import defaultdict
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowResult
from homeassistant.helpers import entity_registry as er
import voluptuous as vol

from ..core.config import RainforestConfig
from .fields import named_choice
from .source_steps import AnySourceSteps
from .steps import Answers, Form, FormError

# A sensor's unique id is its meter's, with one of these endings.
_ENDINGS = {
    "rainforest_raven": {
        ".InstantaneousDemand.demand": "demand",
        ".CurrentSummationDelivered.summation_delivered": "from_grid",
        ".CurrentSummationDelivered.summation_received": "to_grid",
        ".PriceCluster.price": "price",
    },
    "rainforest_eagle": {
        "-zigbee:InstantaneousDemand": "demand",
        "-zigbee:CurrentSummationDelivered": "from_grid",
        "-zigbee:CurrentSummationReceived": "to_grid",
        "-zigbee:Price": "price",
    },
}


def _find_meters(hass: HomeAssistant) -> dict[str, RainforestConfig]:
    """Return each meter's enabled sensors, by a name to show. One RAVEn can read several meters."""
    registry = er.async_get(hass)
    found: dict[str, RainforestConfig] = {}
    for domain, endings in _ENDINGS.items():
        for entry in hass.config_entries.async_entries(domain):
            meters: defaultdict[str, dict[str, str]] = defaultdict(dict)
            for sensor in er.async_entries_for_config_entry(registry, entry.entry_id):
                for ending, role in endings.items():
                    if sensor.unique_id.endswith(ending) and not sensor.disabled:
                        meters[sensor.unique_id.removesuffix(ending)][role] = sensor.entity_id
            for sensors in meters.values():
                config = RainforestConfig(**sensors)
                found[f"{entry.title} ({config.entities[0]})"] = config
    return found


class RainforestSteps[ResultT: FlowResult[Any, Any]](AnySourceSteps[ResultT]):
    """Asks only which meter, and finds its sensors."""

    async def async_step_rainforest(self, user_input: Answers | None = None) -> ResultT:
        async def read(answers: Answers) -> RainforestConfig:
            if answers["meter"] not in meters:
                raise FormError("base", "rainforest_absent")
            return meters[answers["meter"]]

        if not (meters := _find_meters(self.hass)):
            # An abort would lose the answers so far. This form looks again each time that it is sent.
            return self.async_show_form(step_id="rainforest", errors={"base": "rainforest_absent"})
        old = set(self.old_source.entities if isinstance(self.old_source, RainforestConfig) else ())
        likely = max(meters, key=lambda name: len(old.intersection(meters[name].entities)))
        listed = named_choice({name: name for name in meters})
        form = Form("rainforest", {vol.Required("meter", default=likely): listed})
        return await self.async_ask_source(form, user_input or None, read)
