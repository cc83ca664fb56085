"""Which channels a load obeys, and on which plan."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from homeassistant.helpers.selector import SelectSelectorMode
import voluptuous as vol

from ..core.config import LoadConfig
from ..core.layout import Layout, allowed_wirings
from ..core.networks import Channel, Kind
from .steps import Answers, Fields, Form, FormError, channel_choice, named_choice, reading


def _switches_loads(channel: Channel) -> bool:
    return channel.kind.switches_loads


def _is_pricing(channel: Channel) -> bool:
    return channel.kind is Kind.PRICING


def channels_form(layout: Layout, answers: Answers, help_field: Fields) -> Form:
    """Return the questions, with the answers so far."""
    plans = {key: plan.name for key, plan in layout.network.plans.items()}
    fields = {
        vol.Optional("channels"): channel_choice(layout, _switches_loads, multiple=True),
        **help_field,
        vol.Optional("avoid"): channel_choice(layout, _is_pricing, multiple=True),
        vol.Optional("plan"): named_choice("plan", plans, SelectSelectorMode.DROPDOWN),
    }
    return Form("channels", fields, answers)


def with_suggestion(layout: Layout, answers: Answers, channel: Channel) -> Answers:
    """Return the answers with a channel in the place of any other of its kind."""
    name = "avoid" if _is_pricing(channel) else "channels"
    of_its_kind = {label for label, known in layout.known.items() if known.kind is channel.kind}
    return answers | {name: [*(label for label in answers.get(name, ()) if label not in of_its_kind), channel.label]}


def read_channels_answers(layout: Layout, load: LoadConfig, answers: Answers) -> LoadConfig:
    """Return the load with its channels and plan."""

    def find(field_name: str, suits: Callable[[Channel], bool], error_key: str) -> list[Channel]:
        with reading(field_name):
            channels = list(dict.fromkeys(map(layout.find, answers.get(field_name, ()))))
        for channel in channels:
            if not suits(channel):
                raise FormError(field_name, error_key, label=channel.title)
        return channels

    channels = find("channels", _switches_loads, "label_not_for_loads")
    check_one_timed_channel("channels", channels)
    avoid = find("avoid", _is_pricing, "label_not_pricing")
    load = replace(load, channels=labels_of(channels), avoid=labels_of(avoid), plan=answers.get("plan"))
    check_plan_allows_wiring(layout, load)
    return load


def labels_of(channels: Iterable[Channel]) -> tuple[str, ...]:
    """Return each label once."""
    return tuple(dict.fromkeys(channel.label for channel in channels))


def check_one_timed_channel(field_name: str, channels: Iterable[Channel]) -> None:
    """Refuse two fixed-time channels, whose hours would contradict each other."""
    timed = labels_of(channel for channel in channels if channel.kind is Kind.FIXED_TIME)
    if len(timed) > 1:
        raise FormError(field_name, "two_timed_channels", channels=", ".join(timed))


def check_plan_allows_wiring(layout: Layout, load: LoadConfig) -> None:
    """Refuse a plan whose conditions the load's wiring would break."""
    if load.relay.wiring not in allowed_wirings(layout.plan_of(load), load.kind):
        raise FormError("plan", "plan_forbids_wiring", entity=load.relay.entity or "")
