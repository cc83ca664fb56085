"""Adding a load, and the menu that changes one."""

from collections.abc import Callable
from dataclasses import replace

from homeassistant.config_entries import SOURCE_RECONFIGURE, SubentryFlowResult
from homeassistant.helpers.selector import BooleanSelector, EntitySelector, EntitySelectorConfig
import voluptuous as vol

from ..core.config import BoostConfig, LoadConfig
from ..core.stored import dump
from .load_channels import channels_form, read_channels_answers
from .load_meter import disconnect_form, overrides_form, read_disconnect_answers, read_overrides_answers
from .load_portal import events_form, limits_form, read_events_answers, read_limits_answers
from .load_switch import LoadSwitchSteps
from .ownership import check_input
from .steps import Answers, Form, PartFlow


class LoadFlow(LoadSwitchSteps[SubentryFlowResult], PartFlow):
    """A new load is asked for its channels and its switch. The rest has defaults."""

    async def async_step_user(self, _user_input: Answers | None = None) -> SubentryFlowResult:
        await self.async_prepare(self._get_entry())
        return await self.async_step_channels()

    async def async_step_reconfigure(self, _user_input: Answers | None = None) -> SubentryFlowResult:
        await self.async_prepare(self._get_entry())
        subentry = self._get_reconfigure_subentry()
        self.load_id, self.load_name = subentry.subentry_id, subentry.title
        self.load = self.settings.loads[self.load_id]
        offered = {
            "load": True,
            "channels": True,
            "buttons": self.layout.setup_of(self.load).could_boost,
            "events": self.settings.has_frames,
            "limits": self.settings.has_prices and self.load.relay.wiring.can_withhold,
            "overrides": self.layout.has_meter_rules,
            "disconnect": self.layout.has_meter_rules and self.load.relay.wiring.can_withhold,
        }
        options = [step for step, is_offered in offered.items() if is_offered]
        return self.async_show_menu(step_id="reconfigure", menu_options=options)

    async def async_step_channels(self, user_input: Answers | None = None) -> SubentryFlowResult:
        def accept(answers: Answers) -> None:
            self.load = read_channels_answers(self.layout, self.load, answers)

        then = self.async_load_done if self.source == SOURCE_RECONFIGURE else self.async_step_load
        return await self.async_ask(channels_form(self.layout, self.load), user_input, accept, then)

    async def async_step_buttons(self, user_input: Answers | None = None) -> SubentryFlowResult:
        def accept(answers: Answers) -> None:
            buttons = tuple(answers.get("buttons", ()))
            for entity_id in buttons:
                check_input(self.hass, self.settings, "buttons", entity_id)
            self.load = replace(self.load, boost=BoostConfig(enabled=answers["enabled"], buttons=buttons))

        fields = {
            vol.Required("enabled", default=self.load.boost.enabled): BooleanSelector(),
            vol.Optional("buttons"): EntitySelector(EntitySelectorConfig(multiple=True)),
        }
        form = Form("buttons", fields, dump(self.load.boost))
        return await self.async_ask(form, user_input, accept, self.async_load_done)

    async def async_step_events(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_ask_feature(events_form(self.load), user_input, read_events_answers)

    async def async_step_limits(self, user_input: Answers | None = None) -> SubentryFlowResult:
        form = limits_form(self.load, f"{self.hass.config.currency}/kWh")
        return await self._async_ask_feature(form, user_input, read_limits_answers)

    async def async_step_overrides(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_ask_feature(overrides_form(self.load), user_input, read_overrides_answers)

    async def async_step_disconnect(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_ask_feature(disconnect_form(self.load), user_input, read_disconnect_answers)

    async def _async_ask_feature(
        self, form: Form, user_input: Answers | None, read: Callable[[LoadConfig, Answers], LoadConfig]
    ) -> SubentryFlowResult:
        def accept(answers: Answers) -> None:
            self.load = read(self.load, answers)

        return await self.async_ask(form, user_input, accept, self.async_load_done)

    async def async_load_done(self) -> SubentryFlowResult:
        if not self.layout.setup_of(self.load).could_boost:
            self.load = replace(self.load, boost=BoostConfig())
        return self.save(self.load_name or "", dump(self.load))
