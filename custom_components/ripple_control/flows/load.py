"""Adding a load, and the menu that changes one."""

from dataclasses import replace

from homeassistant.config_entries import SOURCE_RECONFIGURE, SubentryFlowResult
from homeassistant.helpers.selector import EntitySelector, EntitySelectorConfig
import voluptuous as vol

from ..core.config import BoostConfig
from ..core.stored import dump
from .load_channels import channels_form, read_channels_answers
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
        options = ["load", "channels", *(["buttons"] if self.layout.setup_of(self.load).offers_boost else [])]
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
            self.load = replace(self.load, boost=BoostConfig(buttons=buttons))

        fields = {vol.Optional("buttons"): EntitySelector(EntitySelectorConfig(multiple=True))}
        form = Form("buttons", fields, dump(self.load.boost))
        return await self.async_ask(form, user_input, accept, self.async_load_done)

    async def async_load_done(self) -> SubentryFlowResult:
        if not self.layout.setup_of(self.load).offers_boost:
            self.load = replace(self.load, boost=BoostConfig())
        return self.save(self.load_name or "", dump(self.load))
