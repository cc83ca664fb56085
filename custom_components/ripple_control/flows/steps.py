"""What all steps share: the site as it will be, and a form that names the cause of an error."""

from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from inspect import isawaitable
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigEntry, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.const import Platform
from homeassistant.data_entry_flow import FlowHandler, FlowResult, section
from homeassistant.helpers.selector import (
    EntitySelector,
    EntitySelectorConfig,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.translation import async_load_integrations
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ..const import DOMAIN
from ..core.config import Settings
from ..core.errors import InputError
from ..core.installer.cautions import Caution
from ..core.layout import Layout
from ..core.networks import Channel, Network, load_networks
from ..installer.pages import Pages
from ..messages import translate
from ..settings import read_settings

type Answers = dict[str, Any]
type Fields = dict[Any, object]

SECONDS_OF_PROGRESS = 1.0
"""At the least. The frontend spins for ever on a progress step that ended before it was shown."""


class FormError(Exception):
    """An answer that cannot be taken."""

    def __init__(self, field_name: str, key: str, **details: str) -> None:
        self.field_name = field_name
        self.key = key
        self.details = details


@contextmanager
def reading(field_name: str) -> Iterator[None]:
    """Show the core's errors at a field."""
    try:
        yield
    except InputError as error:
        raise FormError(field_name, error.key, **error.details) from error


@dataclass(frozen=True, slots=True)
class Form:
    """One step's questions, with the answers to offer."""

    step_id: str
    fields: Mapping[Any, object]
    suggested: Mapping[str, Any] = field(default_factory=dict)
    placeholders: Mapping[str, str] = field(default_factory=dict)


class Steps[ResultT: FlowResult[Any, Any]](FlowHandler[Any, ResultT, Any]):
    """A flow that works on a site's settings."""

    networks: Mapping[str, Network]
    settings: Settings

    @property
    def layout(self) -> Layout:
        return self.layout_of(self.settings)

    @property
    def pages(self) -> Pages:
        layout = self.layout
        return Pages(self.hass, layout.network, layout.zone)

    def layout_of(self, settings: Settings) -> Layout:
        return Layout(self.networks[settings.site.network], settings, dt_util.get_default_time_zone(), {})

    async def async_prepare(self, entry: ConfigEntry | None = None) -> None:
        self.networks = await self.hass.async_add_executor_job(load_networks)
        await async_load_integrations(self.hass, {DOMAIN})
        if entry:
            self.settings = read_settings(entry)

    def words(self, key: str, **details: str) -> str:
        return translate(self.hass, f"common.{key}", **details)

    async def async_go_to(self, step_id: str) -> ResultT:
        result: ResultT = await getattr(self, f"async_step_{step_id}")()
        return result

    async def async_ask(
        self,
        form: Form,
        answers: Answers | None,
        accept: Callable[[Answers], Awaitable[None] | None],
        then: Callable[[], Awaitable[ResultT]],
    ) -> ResultT:
        """Show the form until `accept` takes its answers without a `FormError`, and then go on."""
        errors, placeholders = {}, dict(form.placeholders)
        if answers is not None:
            try:
                if isawaitable(accepting := accept(answers)):
                    await accepting
            except FormError as error:
                errors[error.field_name] = error.key
                placeholders |= error.details
            else:
                return await then()
        suggested = _unanswered(form) | {name: value for name, value in form.suggested.items() if value is not None}
        return self.async_show_form(
            step_id=form.step_id,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(form.fields), answers or suggested),
            errors=errors,
            description_placeholders=placeholders,
        )


def _unanswered(form: Form) -> Answers:
    """Keep the frontend from picking the first option of a required list, such as a wiring, for the user."""
    return {
        str(marker): ""
        for marker, selector in form.fields.items()
        if isinstance(marker, vol.Required) and marker.default is vol.UNDEFINED and isinstance(selector, SelectSelector)
    }


class PartFlow(Steps[SubentryFlowResult], ConfigSubentryFlow):
    """The flow that adds or changes one subentry."""

    def save(self, title: str, data: Mapping[str, Any], cautions: Iterable[Caution] = ()) -> SubentryFlowResult:
        notes = {"cautions": words} if (words := self.pages.cautions(cautions)) else None
        if self.source != SOURCE_RECONFIGURE:
            description = "cautions" if notes else None
            return self.async_create_entry(
                title=title, data=data, description=description, description_placeholders=notes
            )
        saved = self.async_update_and_abort(self._get_entry(), self._get_reconfigure_subentry(), title=title, data=data)
        return self.async_abort(reason="reconfigure_successful", description_placeholders=notes) if notes else saved


def folded(name: str, fields: Fields, *, collapsed: bool = True) -> Fields:
    """Return a section for what few will change."""
    return {vol.Required(name): section(vol.Schema(fields), {"collapsed": collapsed})}


def number(least: float, most: float, unit: str | None = None, step: float = 1) -> NumberSelector:
    """Return a box for a number."""
    config = NumberSelectorConfig(min=least, max=most, step=step, mode=NumberSelectorMode.BOX)
    return NumberSelector(config | NumberSelectorConfig(unit_of_measurement=unit) if unit else config)


def sensor(device_class: SensorDeviceClass, *, multiple: bool = False) -> EntitySelector:
    """Return a list of the sensors of one kind."""
    return EntitySelector(EntitySelectorConfig(domain=Platform.SENSOR, device_class=device_class, multiple=multiple))


def choice(
    translation_key: str, options: Iterable[str], mode: SelectSelectorMode = SelectSelectorMode.LIST
) -> SelectSelector:
    """Return a list of translated options."""
    values = [str(option) for option in options]
    return SelectSelector(SelectSelectorConfig(options=values, translation_key=translation_key, mode=mode))


def named_choice(translation_key: str, names: Mapping[str, str], mode: SelectSelectorMode) -> SelectSelector:
    """Return options from a data file, whose own names serve where there is no translation."""
    options = [SelectOptionDict(value=key, label=name) for key, name in names.items()]
    return SelectSelector(SelectSelectorConfig(options=options, translation_key=translation_key, mode=mode))


def channel_choice(
    layout: Layout, suits: Callable[[Channel], bool] = lambda _: True, *, multiple: bool = False
) -> SelectSelector:
    """Return a list of channels, the site's own first. A label may also be typed."""
    channels = sorted(filter(suits, layout.known.values()), key=lambda channel: channel.label not in layout.followed)
    options = [SelectOptionDict(value=channel.label, label=channel.title) for channel in channels]
    return SelectSelector(
        SelectSelectorConfig(options=options, multiple=multiple, custom_value=True, mode=SelectSelectorMode.DROPDOWN)
    )
