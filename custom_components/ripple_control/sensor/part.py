"""A sensor that reads one of a site's parts."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.components.sensor import SensorEntity, SensorEntityDescription

from ..entity import PartEntity
from ..parts.part import Part


@dataclass(frozen=True, kw_only=True)
class PartSensorDescription[PartT: Part](SensorEntityDescription):
    """How a sensor reads its part."""

    exists_fn: Callable[[PartT], bool] = lambda _: True
    available_fn: Callable[[PartT], bool] = lambda _: True
    value_fn: Callable[[PartT], str | float | datetime | None]
    attributes_fn: Callable[[PartT], dict[str, Any] | None] = lambda _: None


class PartSensor[PartT: Part](PartEntity[PartT], SensorEntity):
    """Reads a part as its description says."""

    entity_description: PartSensorDescription[PartT]
    _unrecorded_attributes = frozenset({"commands", "level", "pulses", "system"})

    @property
    def available(self) -> bool:
        return self.entity_description.available_fn(self.part)

    @property
    def native_value(self) -> str | float | datetime | None:
        return self.entity_description.value_fn(self.part)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        return self.entity_description.attributes_fn(self.part)
