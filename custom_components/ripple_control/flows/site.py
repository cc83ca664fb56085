"""The first flow, which makes a site with its load and its source, and the form that changes a site."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryData,
    ConfigSubentryFlow,
)
from homeassistant.const import Platform
from homeassistant.core import callback
from homeassistant.helpers.selector import (
    BooleanSelector,
    EntitySelector,
    EntitySelectorConfig,
    SelectSelector,
    SelectSelectorMode,
    TextSelector,
)
import voluptuous as vol

from ..const import (
    DOMAIN,
    SUBENTRY_CHANNEL,
    SUBENTRY_LIGHT,
    SUBENTRY_LOAD,
    SUBENTRY_METER,
    SUBENTRY_SOURCE,
    SUBENTRY_TARIFF,
)
from ..core.config import ChannelConfig, ContactConfig, Settings, SiteConfig, SourceConfig, WatcherConfig
from ..core.control.load import LoadKind, Wiring
from ..core.installer.cautions import channel_cautions, load_cautions
from ..core.networks import Channel, Kind
from ..core.stored import dump, load
from ..settings import source_data
from .channel import ChannelFlow, ChannelSteps
from .channel_help import HELP, ChannelHelpSteps
from .light import LightFlow
from .load import LoadFlow
from .load_channels import check_one_timed_channel, check_plan_allows_wiring, labels_of
from .load_portal import HIGHEST_TIER
from .load_switch import NO_LOAD, LoadSwitchSteps
from .meter import MeterFlow
from .ownership import check_input
from .reauth import ReauthSteps
from .source import SourceFlow, SourceSteps
from .steps import Answers, Fields, Form, FormError, named_choice, number, reading
from .tariff import TariffFlow

_LABEL_FIELDS = ("label_1", "label_2", "label_3")


class SiteFlow(
    ChannelSteps[ConfigFlowResult],
    LoadSwitchSteps[ConfigFlowResult],
    ChannelHelpSteps[ConfigFlowResult],
    SourceSteps[ConfigFlowResult],
    ReauthSteps,
    ConfigFlow,
    domain=DOMAIN,
):
    """Network, plan, labels, switch, wiring, source. Until it ends, its parts go by their labels or types."""

    VERSION = 1
    MINOR_VERSION = 1

    load_kinds = (*LoadKind, NO_LOAD)
    _network_key: str
    _on_receiver: tuple[Channel, ...] = ()
    _watcher_step: str | None = None
    _typed_labels: tuple[str, ...] = ()

    @classmethod
    @callback
    def async_get_supported_subentry_types(cls, _entry: ConfigEntry) -> dict[str, type[ConfigSubentryFlow]]:
        return {
            SUBENTRY_LOAD: LoadFlow,
            SUBENTRY_SOURCE: SourceFlow,
            SUBENTRY_CHANNEL: ChannelFlow,
            SUBENTRY_TARIFF: TariffFlow,
            SUBENTRY_METER: MeterFlow,
            SUBENTRY_LIGHT: LightFlow,
        }

    async def async_step_user(self, user_input: Answers | None = None) -> ConfigFlowResult:
        def accept(answers: Answers) -> None:
            self._network_key = answers["network"]

        await self.async_prepare()
        networks = sorted(self.networks.values(), key=lambda network: (not network.zone, network.name))
        names = {network.key: network.name for network in networks}
        form = Form("user", {vol.Required("network"): named_choice("network", names, SelectSelectorMode.LIST)})
        return await self.async_ask(form, user_input, accept, self.async_step_plan)

    async def async_step_plan(self, user_input: Answers | None = None) -> ConfigFlowResult:
        def accept(answers: Answers) -> None:
            self.settings = Settings(site=SiteConfig(network=network.key, plan=answers["plan"]))
            controlled_by = network.plans[answers["plan"]].controlled_by
            self.has_load = controlled_by is not Kind.PRICING
            if controlled_by is Kind.EMERGENCY:
                self.load = replace(self.load, kind=LoadKind.MACHINERY)

        network = self.networks[self._network_key]
        form = Form("plan", {vol.Required("plan"): self._plan_choice(network.key, SelectSelectorMode.LIST)})
        then = self.async_step_labels if network.channels else self.async_step_own_channel
        return await self.async_ask(
            form, user_input, accept, self.async_step_programme if network.has_smart_meters else then
        )

    def _plan_choice(self, network_key: str, mode: SelectSelectorMode) -> SelectSelector:
        return named_choice("plan", {key: plan.name for key, plan in self.networks[network_key].plans.items()}, mode)

    async def async_step_labels(self, user_input: Answers | None = None) -> ConfigFlowResult:
        if user_input and HELP in user_input:
            self._typed_labels = tuple(user_input[name] for name in _LABEL_FIELDS if user_input.get(name, "").strip())
            return await self.async_go_to(user_input[HELP])
        fields: Fields = {
            **{vol.Optional(name): TextSelector() for name in _LABEL_FIELDS},
            **self.help_field,
            vol.Required("unknown", default=False): BooleanSelector(),
            vol.Required("no_ripple", default=False): BooleanSelector(),
        }
        then = self.async_step_programme if user_input and user_input["no_ripple"] else self.async_step_load
        form = Form("labels", fields, dict(zip(_LABEL_FIELDS, self._typed_labels, strict=False)))
        return await self.async_ask(form, user_input, self._accept_labels, then)

    async def async_channel_suggested(self, channel: Channel | None) -> ConfigFlowResult:
        if channel:
            self._typed_labels = (*self._typed_labels[: len(_LABEL_FIELDS) - 1], channel.label)
        return await self.async_step_labels()

    def _accept_labels(self, answers: Answers) -> None:
        channels: list[Channel] = []
        for name in _LABEL_FIELDS:
            if typed := answers.get(name, "").strip():
                with reading(name):
                    channels.append(self.layout.find(typed))
                check_one_timed_channel(name, channels)
                if channels[-1].system is not channels[0].system:
                    raise FormError(name, "labels_mixed", channels=", ".join(labels_of(channels)))
        if bool(channels) == (answers["unknown"] or answers["no_ripple"]):
            raise FormError("base", "labels_and_unknown" if channels else "labels_needed")
        self._on_receiver = tuple(channels)

    async def async_channel_done(self) -> ConfigFlowResult:
        self.settings = replace(self.settings, channels={self.channel.label: self.channel})
        self._on_receiver = (self.layout.known[self.channel.label],)
        if self._watcher_step is None:
            return await self.async_step_load()
        self._give_out_roles()
        return await self.async_go_to(self._watcher_step)

    async def async_load_done(self) -> ConfigFlowResult:
        self._give_out_roles()
        return await self.async_step_source()

    def _give_out_roles(self) -> None:
        """The load takes the channels that switch loads, and the site follows the others."""
        switching = labels_of(each for each in self._on_receiver if each.kind.switches_loads and self.has_load)
        # A load whose receiver has only pricing channels is there to stay out of their periods.
        avoid = () if switching else labels_of(each for each in self._on_receiver if each.kind is Kind.PRICING)
        others = {label: ChannelConfig(label=label) for label in labels_of(self._on_receiver) if label not in switching}
        self.load = replace(self.load, channels=switching, avoid=avoid)
        self.settings = replace(
            self.settings,
            channels=others | dict(self.settings.channels),
            loads={SUBENTRY_LOAD: self.load} if self.has_load else {},
        )

    async def async_step_source(self, _user_input: Answers | None = None) -> ConfigFlowResult:
        return self.async_show_menu(step_id="source", menu_options=["no_source", *self.source_menu])

    async def async_before_watching(self, step_id: str, kind: type[WatcherConfig]) -> ConfigFlowResult | None:
        """With no label to go by, what is watched needs a name and a kind first."""
        if self._on_receiver:
            return None
        layout = self.layout
        # A source that only informs cannot switch the load, so the plan's night goes on doing that.
        night = layout.night if kind is not ContactConfig else None
        self.suggested_channel = {
            "kind": layout.plan_of(self.load).controlled_by,
            "times": str(night.timetable) if night else None,
        }
        self._watcher_step = step_id
        return await self.async_step_own_channel()

    @property
    def likely_label(self) -> str | None:
        return super().likely_label or self._on_receiver[0].label

    async def async_step_no_source(self, _user_input: Answers | None = None) -> ConfigFlowResult:
        return self._create()

    async def async_source_done(self, config: SourceConfig) -> ConfigFlowResult:
        layout = self.layout
        if self._watcher_step and isinstance(config, WatcherConfig) and config.label not in self.settings.channels:
            # The user knew a label after all.
            self.settings = replace(self.settings, channels={})
            self._on_receiver = (layout.known[config.label],)
            self._give_out_roles()
        self.settings = replace(self.settings, sources={SUBENTRY_SOURCE: config})
        return self._create()

    def _create(self) -> ConfigFlowResult:
        layout, network = self.layout, self.layout.network
        of_the_load = load_cautions(layout, self.load) if self.has_load else ()
        cautions = self.pages.cautions((*channel_cautions(network, self._on_receiver), *of_the_load))
        notes = filter(None, (cautions, *map(self.words, self._closing_notes())))
        return self.async_create_entry(
            title=network.name if network.zone else self.words("default_site_name"),
            data=dump(self.settings.site),
            subentries=list(self._subentries()),
            description_placeholders={"notes": "\n\n".join(notes)},
        )

    def _subentries(self) -> Iterator[ConfigSubentryData]:
        settings, known = self.settings, self.layout.known
        parts = [
            *((SUBENTRY_LOAD, self.load_name or "", dump(config)) for config in settings.loads.values()),
            *((SUBENTRY_SOURCE, self.title_of(config), source_data(config)) for config in settings.sources.values()),
            *((SUBENTRY_CHANNEL, known[label].title, dump(config)) for label, config in settings.channels.items()),
        ]
        for subentry_type, title, data in parts:
            yield ConfigSubentryData(subentry_type=subentry_type, title=title, data=data, unique_id=None)

    def _closing_notes(self) -> Iterable[str]:
        layout = self.layout
        if not self._on_receiver:
            yield "done_plan_only" if layout.chosen else "done_no_channel"
        if self.has_load and self.load.relay.wiring is Wiring.REPORT_ONLY:
            yield "done_report_only"
        if self.settings.dashboard:
            yield "done_dashboard"
        elif not (self.settings.has_frames or any(map(layout.heard_by, self.settings.sources.values()))):
            yield "done_no_source"
        yield "done_more"

    async def async_step_reconfigure(self, user_input: Answers | None = None) -> ConfigFlowResult:
        entry = self._get_reconfigure_entry()
        await self.async_prepare(entry)
        site = self.settings.site

        def accept(answers: Answers) -> None:
            tier = answers.get("critical_tier")
            known = {"network": site.network, "critical_tier": tier and int(tier)}
            self.settings = replace(self.settings, site=load(SiteConfig, answers | known))
            if supply := self.settings.site.supply_entity:
                check_input(self.hass, self.settings, "supply_entity", supply)
            for config in self.settings.loads.values():
                check_plan_allows_wiring(self.layout, config)

        async def save() -> ConfigFlowResult:
            return self.async_update_and_abort(entry, data_updates=dump(self.settings.site))

        fields: Fields = {
            vol.Required("plan"): self._plan_choice(site.network, SelectSelectorMode.DROPDOWN),
            vol.Optional("supply_entity"): EntitySelector(
                EntitySelectorConfig(domain=[Platform.BINARY_SENSOR, "input_boolean"])
            ),
            vol.Required("follow_emergency", default=site.follow_emergency): BooleanSelector(),
        }
        if self.settings.has_prices:
            fields[vol.Optional("critical_tier")] = number(1, HIGHEST_TIER)
        return await self.async_ask(Form("reconfigure", fields, dump(site)), user_input, accept, save)
