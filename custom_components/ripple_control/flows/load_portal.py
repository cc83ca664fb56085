"""How a load takes the meter's events, and the prices that it stays out of."""

from dataclasses import replace

from homeassistant.const import UnitOfTime
from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from ..core.config import EventsConfig, LoadConfig, PriceLimits
from ..core.layout import device_classes_of
from ..core.sep.enrolment import VOLUNTARY_STEPS, DeviceClass
from ..core.sep.tariff import DEAREST
from ..core.stored import dump
from .steps import Answers, Fields, Form, FormError, choice, folded, number

HIGHEST_TIER = 48
_NEVER = "never"
_ENROLMENT = "enrolment"
_CLASSES = SelectSelector(
    SelectSelectorConfig(
        options=[each.value for each in DeviceClass],
        multiple=True,
        translation_key="device_class",
        mode=SelectSelectorMode.DROPDOWN,
    )
)


def events_form(load: LoadConfig) -> Form:
    """Return the questions about load control events. A load that we cannot hold off has no choice to make."""
    config = load.events
    follow = choice("follow_from", (*map(str, VOLUNTARY_STEPS), _NEVER))
    enrolment = {
        vol.Required("device_classes", default=dump(device_classes_of(load))): _CLASSES,
        vol.Required("group", default=config.group): number(0, 255),
        vol.Required("random_minutes", default=config.random_minutes): number(0, 60, UnitOfTime.MINUTES),
    }
    fields: Fields = {
        vol.Required("follow_from", default=str(config.follow_from or _NEVER)): follow,
        **folded(_ENROLMENT, enrolment),
    }
    if not load.relay.wiring.can_withhold:
        del fields["follow_from"]
    return Form("events", fields)


def read_events_answers(load: LoadConfig, answers: Answers) -> LoadConfig:
    """Return the load with its choices. Device classes that were left as they came go on following its kind."""
    enrolment = answers[_ENROLMENT]
    if not (classes := tuple(map(DeviceClass, enrolment["device_classes"]))):
        raise FormError("base", "device_class_needed")
    follow = answers.get("follow_from", str(load.events.follow_from or _NEVER))
    config = EventsConfig(
        follow_from=None if follow == _NEVER else int(follow),
        device_classes=() if set(classes) == set(device_classes_of(LoadConfig(kind=load.kind))) else classes,
        group=int(enrolment["group"]),
        random_minutes=int(enrolment["random_minutes"]),
    )
    return replace(load, events=config)


def limits_form(load: LoadConfig, unit: str) -> Form:
    """Return the questions about prices."""
    price = NumberSelectorConfig(step="any", unit_of_measurement=unit, mode=NumberSelectorMode.BOX)
    fields: Fields = {vol.Optional("price"): NumberSelector(price), vol.Optional("tier"): number(1, HIGHEST_TIER)}
    return Form("limits", fields, dump(load.limits))


def read_limits_answers(load: LoadConfig, answers: Answers) -> LoadConfig:
    """Return the load with its limits."""
    price, tier = answers.get("price"), answers.get("tier")
    if price is not None and not abs(price) < DEAREST:
        raise FormError("price", "tariff_in_cents", price=f"{price:g}")
    return replace(load, limits=PriceLimits(price=price, tier=tier and int(tier)))
