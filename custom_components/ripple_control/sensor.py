"""A load's status and the end of its boost, each channel's next change, and each source's health and reception."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorEntityDescription, SensorStateClass
from homeassistant.const import PERCENTAGE, EntityCategory, Platform, UnitOfFrequency
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .attributes import telegram_attributes
from .core.config import WaveformConfig
from .core.control.decide import Status
from .core.networks import Channel
from .entity import ChannelEntity, PartEntity, RippleEntity, keep_entities
from .parts.load import LoadPart
from .parts.part import Part
from .parts.source import Health, SourcePart
from .site import RippleConfigEntry, Site

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class PartSensorDescription[PartT: Part](SensorEntityDescription):
    """A sensor of a load or a source."""

    exists_fn: Callable[[PartT], bool] = lambda _: True
    value_fn: Callable[[PartT], str | float | datetime | None]
    attributes_fn: Callable[[PartT], dict[str, Any] | None] = lambda _: None


def _status_attributes(part: LoadPart) -> dict[str, Any]:
    signal = part.decision.signal
    return {
        "until": part.decision.until,
        "label": signal.channel.label if signal else None,
        "basis": signal.shown.basis if signal else None,
    }


LOAD_SENSORS = (
    PartSensorDescription[LoadPart](
        key="status",
        device_class=SensorDeviceClass.ENUM,
        options=[status.value for status in Status],
        value_fn=lambda part: part.decision.status.value,
        attributes_fn=_status_attributes,
    ),
    PartSensorDescription[LoadPart](
        key="boost_end",
        device_class=SensorDeviceClass.TIMESTAMP,
        exists_fn=lambda part: part.load.setup.offers_boost,
        value_fn=lambda part: boost.ends if (boost := part.load.memory.boost) else None,
    ),
)
HEALTH = PartSensorDescription[SourcePart](
    key="health",
    device_class=SensorDeviceClass.ENUM,
    entity_category=EntityCategory.DIAGNOSTIC,
    options=[health.value for health in Health],
    value_fn=lambda part: part.health.value,
    attributes_fn=lambda part: {"reason": part.reason, "last_dropped": part.last_complaint},
)
RECEPTION_SENSORS = (
    PartSensorDescription[SourcePart](
        key="last_telegram",
        device_class=SensorDeviceClass.TIMESTAMP,
        entity_category=EntityCategory.DIAGNOSTIC,
        value_fn=lambda part: part.reception.heard_at,
        attributes_fn=lambda part: telegram_attributes(telegram) if (telegram := part.reception.telegram) else None,
    ),
    PartSensorDescription[SourcePart](
        key="signal_level",
        entity_category=EntityCategory.DIAGNOSTIC,
        native_unit_of_measurement=PERCENTAGE,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=2,
        value_fn=lambda part: part.reception.level.shown,
    ),
    PartSensorDescription[SourcePart](
        key="mains_frequency",
        device_class=SensorDeviceClass.FREQUENCY,
        entity_category=EntityCategory.DIAGNOSTIC,
        native_unit_of_measurement=UnitOfFrequency.HERTZ,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=2,
        value_fn=lambda part: status.frequency if (status := part.reception.status) else None,
    ),
    PartSensorDescription[SourcePart](
        key="noise",
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
        native_unit_of_measurement=f"{PERCENTAGE}/√{UnitOfFrequency.HERTZ}",
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=3,
        value_fn=lambda part: status.noise if (status := part.reception.status) else None,
    ),
)
NEXT_CHANGE = SensorEntityDescription(key="next_change", device_class=SensorDeviceClass.TIMESTAMP)


async def async_setup_entry(
    _hass: HomeAssistant, entry: RippleConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the site's sensors."""
    keep_entities(entry.runtime_data, Platform.SENSOR, async_add_entities, _entities)


def _entities(site: Site) -> Iterator[RippleEntity]:
    yield from (NextChangeSensor(site, signal.channel) for signal in site.herald.shown_signals)
    for source in site.sources.values():
        yield PartSensor(source, HEALTH)
        if isinstance(source.config, WaveformConfig):
            yield from (PartSensor(source, description) for description in RECEPTION_SENSORS)
    for load in site.loads.values():
        yield from (PartSensor(load, description) for description in LOAD_SENSORS if description.exists_fn(load))


class PartSensor[PartT: Part](PartEntity[PartT], SensorEntity):
    """Reads a part as its description says."""

    entity_description: PartSensorDescription[PartT]
    _unrecorded_attributes = frozenset({"commands", "level", "pulses", "system"})

    @property
    def native_value(self) -> str | float | datetime | None:
        return self.entity_description.value_fn(self.part)

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        return self.entity_description.attributes_fn(self.part)


class NextChangeSensor(ChannelEntity, SensorEntity):
    """When the timetable next switches the channel. With no timetable it has nothing to say, so starts disabled."""

    def __init__(self, site: Site, channel: Channel) -> None:
        super().__init__(site, channel, NEXT_CHANGE)
        self._attr_entity_registry_enabled_default = site.layout.has_timetable(channel.label)

    @property
    def native_value(self) -> datetime | None:
        return self.signal.next_change
