"""Why the water may be cold, and whom to call. The first answer that applies wins."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from ..control.alerts import Alert
from ..control.decide import Decision
from ..control.load import Load, View, Wiring
from ..control.status import Status
from .heater import HeaterWatch

HOT = 45.0
"""Degrees at the probe. A shower needs about 40."""
COLD = 35.0
_BY_THE_NETWORK = frozenset({Status.EMERGENCY, Status.NETWORK_OFF, Status.CHANNEL_OFF, Status.NO_POWER})


class Answer(StrEnum):
    """What we can say."""

    RELAY_FAULT = "relay_fault"
    EMERGENCY = "emergency"
    HOT = "hot"
    LONGER_THAN_USUAL = "longer_than_usual"
    MISSED_NIGHT = "missed_night"
    NETWORK_CONTROL = "network_control"
    NO_POWER_DRAWN = "no_power_drawn"
    HEATING = "heating"
    KEPT_OFF = "kept_off"
    USED_UP = "used_up"
    CANNOT_TELL = "cannot_tell"
    OUTSIDE_HOURS = "outside_hours"
    SWITCHED_ON = "switched_on"


class Call(StrEnum):
    """Who can help. The retailer looks after the ripple receiver."""

    NOBODY = "nobody"
    RETAILER = "retailer"
    ELECTRICIAN = "electrician"
    RETAILER_THEN_ELECTRICIAN = "retailer_then_electrician"


CALLS: Mapping[Answer, Call | None] = dict.fromkeys(Answer, Call.NOBODY) | {
    Answer.RELAY_FAULT: Call.ELECTRICIAN,
    Answer.LONGER_THAN_USUAL: Call.RETAILER,
    Answer.MISSED_NIGHT: Call.RETAILER,
    Answer.NO_POWER_DRAWN: Call.RETAILER_THEN_ELECTRICIAN,
    Answer.CANNOT_TELL: None,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Evidence:
    """What is known besides the load's own state."""

    watch: HeaterWatch
    alerts: Collection[Alert]
    celsius: float | None


def service_alerts(watch: HeaterWatch, celsius: float | None, *, over_aim: bool) -> frozenset[Alert]:
    """Return the faults that no rule of ours would show. Hot water that draws nothing has another source of heat."""
    standing = {
        Alert.OVER_AIM: over_aim,
        Alert.MISSED_NIGHT: watch.stored.missed_night,
        Alert.NO_DRAW: watch.stored.dry_for_a_day and not _is_hot(celsius),
    }
    return frozenset(alert for alert, stands in standing.items() if stands)


def answer(load: Load, decision: Decision, evidence: Evidence, now: datetime) -> Answer:
    """Return the one plain answer."""
    view, watch, alerts = load.view, evidence.watch, evidence.alerts
    peak_is_off = any(peak.on is False for peak in view.peaks)
    long_off = Alert.LONG_OFF in alerts and decision.status in _BY_THE_NETWORK and Alert.MISSED_NIGHT not in alerts
    applies = {
        Answer.RELAY_FAULT: Alert.RELAY_STUCK in alerts or Alert.RELAY_AWAY in alerts,
        Answer.EMERGENCY: decision.status is Status.EMERGENCY and not long_off,
        Answer.HOT: _is_hot(evidence.celsius),
        Answer.LONGER_THAN_USUAL: long_off or (peak_is_off and Alert.OVER_AIM in alerts),
        Answer.MISSED_NIGHT: Alert.MISSED_NIGHT in alerts,
        Answer.NETWORK_CONTROL: peak_is_off,
        Answer.NO_POWER_DRAWN: Alert.NO_DRAW in alerts or (_knows_supply(load) and _should_draw(evidence, now)),
        Answer.HEATING: bool(watch.draws),
        Answer.KEPT_OFF: _is_kept_off(load, decision),
        Answer.USED_UP: watch.stored.filled and _knows_supply(load),
        Answer.CANNOT_TELL: not _sees_network(view) and decision.status is not Status.BOOST,
        Answer.OUTSIDE_HOURS: not decision.on and view.own is not None and view.own.on is False,
    }
    return next((each for each, does in applies.items() if does), Answer.SWITCHED_ON)


def _is_hot(celsius: float | None) -> bool:
    return celsius is not None and celsius >= HOT


def _should_draw(evidence: Evidence, now: datetime) -> bool:
    """A probe on the outside of the tank may not read hot even when the thermostat is satisfied."""
    watch, celsius = evidence.watch, evidence.celsius
    return watch.is_idle(now) and celsius is not None and (celsius < COLD or not watch.stored.filled)


def _is_kept_off(load: Load, decision: Decision) -> bool:
    """A bypass cannot keep a heater off."""
    if decision.status in {Status.SUPPLY_LOST, Status.NO_POWER}:
        return True
    return not decision.on and decision.status is not Status.CHANNEL_OFF and load.setup.wiring is not Wiring.BYPASS


def _sees_network(view: View) -> bool:
    """Whether each routine off would reach us. A meter's programme is the user's own, and no prediction."""
    routine = [signal for signal in (view.own, *view.peaks) if signal]
    return all(signal.live or signal.channel.is_programme for signal in routine) if routine else view.hears_emergencies


def _knows_supply(load: Load) -> bool:
    """Behind a ripple relay that we cannot see, an element that stops may only have been switched off."""
    return load.setup.wiring is Wiring.SOLE or _sees_network(load.view)
