"""Watching one load's nights and power, and putting its cold-water answer into words."""

from collections.abc import Collection
from datetime import datetime
from typing import TYPE_CHECKING, Any

from homeassistant.const import UnitOfPower
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import PowerConverter

from ..core.config import PowerConfig
from ..core.control.alerts import Alert
from ..core.service.cold_water import CALLS, Answer, Call, Evidence, answer, service_alerts
from ..core.service.heater import HeaterWatch, StoredHeater
from ..measurements import async_track_readings
from ..messages import translate
from ..subscriptions import Subscriptions

if TYPE_CHECKING:
    from ..parts.load import LoadPart


class Diagnosis:
    """It goes by the cylinder's power sensor, or else by a power source on one of the load's channels."""

    def __init__(self, part: LoadPart, stored: StoredHeater) -> None:
        self._part = part
        self.watch = HeaterWatch(stored)
        self.alerts: Collection[Alert] = ()
        self._entity_id: str | None = None
        self._subscriptions = Subscriptions()

    @property
    def _celsius(self) -> float | None:
        return self._part.cylinder.celsius if self._part.cylinder else None

    def start(self) -> None:
        part = self._part
        sources = (each for each in part.site.layout.settings.sources.values() if isinstance(each, PowerConfig))
        on_circuit = next((source.entity for source in sources if source.label in part.config.channels), None)
        entity_id = (part.config.cylinder.power if part.config.cylinder else None) or on_circuit
        entity_id = entity_id if part.config.kind.heats_water else None
        if entity_id and entity_id == self._entity_id:
            return
        if self._entity_id or not entity_id:
            self.watch.forget_power()
        self.stop()
        if entity_id:
            track = async_track_readings(part.hass, entity_id, PowerConverter, UnitOfPower.WATT, self._read)
            self._subscriptions.add(track)
        self._entity_id = entity_id

    def stop(self) -> None:
        self._subscriptions.drop()
        self._entity_id = None

    def follow(self, standing: frozenset[Alert], now: datetime) -> frozenset[Alert]:
        """Return the load's alerts, with those that come of watching it."""
        part, before = self._part, self.watch.stored
        self.watch.follow(part.load, now)
        if self.watch.stored is not before:
            part.site.safety.store.save_lazily()
        over_aim = any(peak.channel.label in part.site.service.over_aim for peak in part.load.view.peaks)
        self.alerts = standing = standing | service_alerts(self.watch, self._celsius, over_aim=over_aim)
        return standing

    @property
    def answer(self) -> Answer:
        part = self._part
        evidence = Evidence(watch=self.watch, alerts=self.alerts, celsius=self._celsius)
        return answer(part.load, part.decision, evidence, dt_util.utcnow())

    @property
    def attributes(self) -> dict[str, Any]:
        part, found, call = self._part, self.answer, CALLS[self.answer]
        site, hass = part.site, part.hass
        peak = next((each for each in part.load.view.peaks if each.on is False), None)
        level = site.service.levels.get(peak.channel.label) if peak else None
        hours = round(level.hours_today(site.layout.zone), 1) if level else None
        words = {
            "since": f"{dt_util.as_local(peak.since):%H:%M}" if peak and peak.since else "",
            "hours": f"{hours or 0:g}",
            "status": translate(hass, f"entity.sensor.status.state.{part.decision.status}"),
        }
        boost_helps = found in {Answer.USED_UP, Answer.OUTSIDE_HOURS} and part.load.setup.offers_boost
        advice = "boost" if boost_helps else None if call in {None, Call.NOBODY} else call
        return {
            "answer": translate(hass, f"common.cold_{found}", **words),
            "call": call,
            "advice": translate(hass, f"common.advice_{advice}") if advice else None,
            "since": peak.since if peak else None,
            "hours_today": hours,
        }

    def _read(self, watts: float | None, _age: float) -> None:
        drew = self.watch.draws
        self.watch.element.read(watts)
        if self._entity_id and self.watch.draws != drew:
            self._part.publish(self._part.site.now())
