"""The household's time-of-use tariff."""

from datetime import time
from decimal import Decimal, InvalidOperation

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.helpers.selector import BooleanSelector, ObjectSelector, ObjectSelectorConfig
import voluptuous as vol

from ..core.errors import excerpt
from ..core.sep.tariff import Tariff, TariffPeriod, checked_day
from ..core.stored import dump
from .steps import Answers, Fields, Form, FormError, PartFlow, reading

_DAYS = ("weekdays", "saturday", "sunday")
LONGEST_LABEL = 40


class TariffFlow(PartFlow):
    """Adds the site's one tariff, or changes it."""

    async def async_step_user(self, _user_input: Answers | None = None) -> SubentryFlowResult:
        await self.async_prepare(self._get_entry())
        return self.async_abort(reason="tariff_added") if self.settings.tariff else await self.async_step_tariff()

    async def async_step_reconfigure(self, _user_input: Answers | None = None) -> SubentryFlowResult:
        await self.async_prepare(self._get_entry())
        return await self.async_step_tariff()

    async def async_step_tariff(self, user_input: Answers | None = None) -> SubentryFlowResult:
        tariff: Tariff

        def accept(answers: Answers) -> None:
            nonlocal tariff
            weekdays, saturday, sunday = (_read_day(day, answers.get(day) or []) for day in _DAYS)
            if not weekdays:
                raise FormError("weekdays", "tariff_empty")
            tariff = Tariff(weekdays=weekdays, saturday=saturday, sunday=sunday, standard_time=answers["standard_time"])

        async def save() -> SubentryFlowResult:
            return self.save(self.words("title_tariff"), dump(tariff))

        unit = f"{self.hass.config.currency}/kWh"
        fields: Fields = {
            **{vol.Optional(day): _periods(unit) for day in _DAYS},
            vol.Required("standard_time", default=False): BooleanSelector(),
        }
        form = Form("tariff", fields, _answers_of(self.settings.tariff), {"zone": str(self.layout.zone)})
        return await self.async_ask(form, user_input, accept, save)


def _periods(unit: str) -> ObjectSelector:
    price = {"number": {"mode": "box", "step": "any", "unit_of_measurement": unit}}
    return ObjectSelector(
        ObjectSelectorConfig(
            multiple=True,
            label_field="start",
            description_field="price",
            translation_key="tariff_period",
            fields={
                "start": {"required": True, "selector": {"time": {}}},
                "price": {"required": True, "selector": price},
                "label": {"selector": {"text": {}}},
            },
        )
    )


def _read_day(field_name: str, answers: list[Answers]) -> tuple[TariffPeriod, ...]:
    with reading(field_name):
        return checked_day([_read_period(field_name, answer) for answer in answers])


def _read_period(field_name: str, answer: Answers) -> TariffPeriod:
    try:
        hour, minute, *_ = map(int, answer["start"].split(":"))
        start, price = time(hour, minute), Decimal(str(answer["price"]))
    except (ValueError, InvalidOperation) as error:
        raise FormError(field_name, "tariff_unreadable", start=excerpt(str(answer["start"]))) from error
    label = " ".join(answer.get("label", "").split())
    return TariffPeriod(start=start, price=price, label=excerpt(label, LONGEST_LABEL) or None)


def _answers_of(tariff: Tariff | None) -> Answers:
    if tariff is None:
        return {}
    days = {day: list(map(_answer_of, getattr(tariff, day))) for day in _DAYS}
    return days | {"standard_time": tariff.standard_time}


def _answer_of(period: TariffPeriod) -> Answers:
    label = {"label": period.label} if period.label else {}
    return {"start": period.start.isoformat(), "price": float(period.price), **label}
