"""Every transition of a load.

A step lets time pass, applies the event, draws the consequences of the present view, and then drives the relay to
what `decide` says. Consequences follow from states rather than from edges, so a restart cannot miss one.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, assert_never

from ..frozen import updated
from ..meter.orders import OverrideOrder
from ..reports import Command
from . import events, limits, relay
from .clock import Rng, shifted, soonest
from .decide import ABOVE_THE_HOUSEHOLD, Decision, decide, emergency, first_of, may_run
from .events import BoostEnded, Effect, EndCause, Event, OverrideEnded, Switch
from .load import Boost, Hold, Load, LoadKind, Memory, Origin, Wiring
from .override import replacing
from .relay import Position
from .signal import Basis
from .status import Status
from .wiring import longest_switch_on_delay, wanted_position

RESTORE_DELAY = (timedelta(minutes=10), timedelta(minutes=15))
USUAL_EMERGENCY = timedelta(hours=2)
"""An emergency is expected to last up to this long (guide, Appendix C)."""
STATE_LOST_WAIT = USUAL_EMERGENCY
HAND_ON_STANDS = timedelta(minutes=5)
"""Long enough to test a circuit, which guide 5.6 says must stay possible."""
LONGEST_HAND_OFF = timedelta(hours=12)


@dataclass(frozen=True, slots=True)
class Outcome:
    """The load after a step, and what must be done about it."""

    load: Load
    decision: Decision
    effects: tuple[Effect, ...]


def step(state: Load, event: Event, now: datetime, rng: Rng) -> Outcome:
    """Apply one event. A request that is not allowed raises `RefusedError`."""
    if isinstance(event, events.Observed):
        state = Load(state.setup, event.view, after_jump(state.memory, event.jump) if event.jump else state.memory)
    transition = _Transition(state, now, rng)
    transition.expire()
    transition.apply(event)
    transition.follow_view()
    return transition.drive()


def after_jump(memory: Memory, jump: timedelta) -> Memory:
    """Move a load's times with the clock: no off is cut short, and no boost gains."""
    moved = shifted(memory, jump)
    if boost := memory.boost:
        ends = min(boost.ends + jump, boost.promised_end)
        return replace(moved, boost=replace(boost, started=boost.started + jump, ends=ends))
    return moved


def next_step(load: Load, now: datetime) -> datetime | None:
    """Return when time alone next changes the load. Its channels' changes arrive as events."""
    memory, override = load.memory, load.memory.override
    return soonest(
        now,
        *((override.ends, override.off_from, override.on_until) if override else ()),
        memory.boost.ends if memory.boost else None,
        memory.hold.ends if memory.hold else None,
        memory.state_lost_until,
        memory.restore_until,
        memory.switch_on_at,
        memory.paused_until if load.view.demands else None,
        memory.relay.retry_at,
        memory.relay.resting_until(now),
        memory.relay.echoes_end if memory.stopped else None,
    )


class _Transition:
    """The working copy of one step."""

    def __init__(self, load: Load, now: datetime, rng: Rng) -> None:
        self._load = load
        self._now = now
        self._rng = rng
        self._effects: list[Effect] = []

    @property
    def _memory(self) -> Memory:
        return self._load.memory

    def _remember(self, **changes: Any) -> None:  # noqa: ANN401
        if (memory := updated(self._memory, **changes)) is not self._memory:
            self._load = Load(self._load.setup, self._load.view, memory)

    def _draw(self, shortest: timedelta, longest: timedelta) -> timedelta:
        return timedelta(seconds=self._rng.uniform(shortest.total_seconds(), longest.total_seconds()))

    def expire(self) -> None:
        memory = self._memory
        if memory.boost and self._now >= memory.boost.ends:
            self._end_boost(EndCause.FINISHED)
        if memory.hold and memory.hold.ends and self._now >= memory.hold.ends:
            self._remember(hold=None)
        if memory.override and self._now >= memory.override.ends:
            self._end_override(EndCause.FINISHED)
        for wait in ("state_lost_until", "restore_until", "switch_on_at", "paused_until"):
            if (until := getattr(memory, wait)) and self._now >= until:
                self._remember(**{wait: None})

    def apply(self, event: Event) -> None:  # noqa: C901, PLR0912 - one flat case for each event
        match event:
            case events.TimePassed():
                pass
            case events.Started():
                self._start(event)
            case events.Observed():
                self._hear(event.command)
            case events.RelayReported():
                self._read_back(event)
            case events.BoostRequested():
                self._start_boost(limits.boost_end(self._load, event, self._now), event.origin)
            case events.BoostCancelled():
                self._end_boost(EndCause.CANCELLED)
            case events.BoostSatisfied():
                self._end_boost(EndCause.HOT)
            case events.BoostLengthChosen():
                limits.check_boost_hours(event.hours)
                self._remember(boost_hours=event.hours)
            case events.HoldRequested():
                ends = limits.hold_end(self._load, event.duration, self._now)
                self._end_boost(EndCause.HOLD)
                self._remember(hold=Hold(started=self._now, ends=ends, origin=event.origin))
            case events.Resumed():
                self._remember(hold=None, disconnected=False)
            case events.NetworkChosen():
                self._end_boost(EndCause.CANCELLED)
                self._remember(hold=None)
            case events.Overridden():
                self._override(event.order)
            case events.DrewTooMuch():
                self._end_boost(EndCause.DISCONNECTED)
                self._remember(disconnected=True)
            case events.Reconnected():
                self._remember(disconnected=False)
            case events.RiskAcknowledged():
                self._remember(risk_acknowledged=True)
            case events.LossConfirmed():
                self._remember(state_lost_until=None)
            case _:
                assert_never(event)

    def _start(self, event: events.Started) -> None:
        setup, boost = self._load.setup, self._memory.boost
        self._remember(relay=relay.forget_position(self._memory.relay))
        self._read_back(event.relay)
        if boost and not self._still_allows(boost):
            self._end_boost(EndCause.SETTINGS_CHANGED)
        if not setup.wiring.can_withhold:
            self._remember(hold=None)
        if not setup.auto_disconnects:
            self._remember(disconnected=False)
        if event.after_power_cut:
            self._remember(supply_lost=True)
        if event.state_lost and self._load.view.guards:
            self._remember(state_lost_until=self._now + STATE_LOST_WAIT)

    def _still_allows(self, boost: Boost) -> bool:
        if not self._load.setup.offers_boost:
            return boost.ends - boost.started <= HAND_ON_STANDS
        # One that had protection is judged once its source has had time to start.
        return boost.was_protected or not limits.is_too_long_unprotected(self._load, boost.ends - self._now)

    def _hear(self, command: Command | None) -> None:
        view = self._load.view
        if command is None or not view.concerns(command):
            return
        self._remember(restore_until=None)
        if view.is_own_off(command):
            self._hear_own_off()

    def _hear_own_off(self) -> None:
        """With no channel that tells an emergency apart, any off may be one (guide 5.6, 5.9)."""
        if not self._load.view.hears_emergencies:
            self._end_boost(EndCause.OFF_SIGNAL)
            self._remember(paused_until=self._now + USUAL_EMERGENCY)

    def _read_back(self, report: events.RelayReported) -> None:
        was_off = self._memory.relay.position is Position.OFF
        read, by_hand = relay.read_back(self._memory.relay, report.position, report.reachable, self._now)
        self._remember(relay=read)
        if not by_hand:
            return
        if report.position is Position.OFF:
            self._hand_off()
        elif was_off or report.position is Position.BOOST:
            self._hand_on(report.position)
        else:
            self._end_boost(EndCause.HAND)

    def _hand_off(self) -> None:
        self._end_boost(EndCause.HAND)
        self._end_hand_hold()
        setup = self._load.setup
        if setup.kind is LoadKind.MACHINERY:
            self._remember(stopped=False)
        elif setup.wiring is Wiring.BYPASS:
            self._remember(paused_until=self._now + USUAL_EMERGENCY)
        elif setup.wiring.can_withhold and not self._memory.hold:
            self._remember(hold=Hold(started=self._now, ends=self._now + LONGEST_HAND_OFF, origin=Origin.HAND))

    def _hand_on(self, position: Position | None) -> None:
        self._end_hand_hold()
        load = self._load
        if first_of(ABOVE_THE_HOUSEHOLD, load, self._now):
            return
        against_the_rules = wanted_position(load, decide(load, self._now), self._now) not in {None, position}
        # Whoever picks a heat pump's everyday mode, when it may run anyway, has not asked for its boost mode.
        everyday_mode = load.setup.has_boost_mode and position is Position.ON and not against_the_rules
        if load.setup.offers_boost and not everyday_mode:
            self._start_boost(self._now + limits.default_boost(load), Origin.HAND)
        elif against_the_rules:
            self._start_boost(self._now + HAND_ON_STANDS, Origin.HAND)

    def _end_hand_hold(self) -> None:
        if self._memory.hold and self._memory.hold.origin is Origin.HAND:
            self._remember(hold=None)

    def _start_boost(self, ends: datetime, origin: Origin) -> None:
        self._end_boost(EndCause.REPLACED)
        self._remember(boost=Boost(started=self._now, ends=ends, promised_end=ends, origin=origin))

    def _end_boost(self, cause: EndCause) -> None:
        if boost := self._memory.boost:
            self._effects.append(BoostEnded(cause, max(boost.started, min(boost.ends, self._now))))
            self._remember(boost=None)

    def _override(self, order: OverrideOrder) -> None:
        load = self._load
        if not load.setup.groups.answer_to(order):
            return
        # A load that is off has no turning off to delay.
        off_delay = self._draw(timedelta(), load.setup.random_delay) if may_run(load, self._now) else timedelta()
        self._end_override(EndCause.REPLACED if order.minutes else EndCause.CANCELLED)
        if order.minutes:
            self._remember(override=replacing(load.memory.override, order, self._now, off_delay), restore_until=None)
            if not order.is_delayed:
                self._remember(switch_on_at=None)
            elif load.memory.restore_until:
                # It was off, whatever its programme says, and a group must not start as one.
                self._remember(overridden=False)

    def _end_override(self, cause: EndCause) -> None:
        if override := self._memory.override:
            self._effects.append(OverrideEnded(cause, min(override.ends, self._now)))
            self._remember(override=None)

    def follow_view(self) -> None:
        self._follow_supply()
        self._follow_guards()
        on = self._follow_own_channel()
        permitted = on is not False and all(signal.on is not False for signal in self._load.view.guards)
        if permitted and self._memory.permitted is False:
            self._end_hand_hold()
        self._remember(permitted=permitted)

    def _follow_supply(self) -> None:
        lost = self._load.view.supply_lost
        if self._memory.supply_lost and not lost:
            self._remember(restore_until=self._now + self._draw(*RESTORE_DELAY))
        self._remember(supply_lost=lost)

    def _follow_guards(self) -> None:
        load = self._load
        view = load.view
        if emergency(load, self._now):
            self._end_boost(EndCause.EMERGENCY)
        if boost := self._memory.boost:
            if load.protected:
                self._remember(boost=replace(boost, was_protected=True))
            elif boost.was_protected and limits.is_unprotected_bypass(load) and not view.guard_starting:
                self._end_boost(EndCause.PROTECTION_LOST)
        if self._memory.state_lost_until:
            witnesses = [signal for signal in view.emergencies if signal.live] or view.peaks
            if witnesses and all(signal.spoken for signal in witnesses):
                self._remember(state_lost_until=None)

    def _follow_own_channel(self) -> bool | None:
        """Return what its channel says, or an override in that one's place."""
        own, memory = self._load.view.own, self._memory
        channel_on = own.on if own else None
        if own and own.spoken and channel_on is False and memory.channel_on:
            # A contact that opened while it could not be read brings no command.
            self._hear_own_off()
        overridden = memory.override.says(self._now) if memory.override else None
        on = channel_on if overridden is None else overridden
        was_on = memory.channel_on if memory.overridden is None else memory.overridden
        if not on:
            self._remember(switch_on_at=None)
        elif was_on is False and (longest := longest_switch_on_delay(self._load, by_override=bool(overridden))):
            by_channel = overridden is None and memory.overridden is None
            came_on = (own and by_channel and own.since) or self._now
            self._remember(switch_on_at=came_on + self._draw(timedelta(), longest))
        self._remember(channel_on=channel_on, overridden=overridden)
        return on

    def drive(self) -> Outcome:
        decision = decide(self._load, self._now)
        wanted = wanted_position(self._load, decision, self._now)
        driven, command = relay.drive(self._memory.relay, wanted, self._now)
        if command:
            self._effects.append(Switch(command, retry=driven.attempts > 1))
        self._remember(relay=driven)
        self._count_time_off(decision)
        if self._load.setup.kind is LoadKind.MACHINERY and driven.position is Position.ON:
            self._remember(stopped=wanted is Position.OFF or (self._memory.stopped and bool(driven.sent)))
        return Outcome(self._load, decision, tuple(self._effects))

    def _count_time_off(self, decision: Decision) -> None:
        """A chosen off only pauses the count, or a daily hold would hide a dead contact for ever."""
        since, paused = self._memory.off_since, self._memory.off_chosen_since
        if decision.on and decision.status is not Status.NO_POWER:
            self._remember(off_since=None, off_chosen_since=None, withheld=False)
        elif _is_chosen_off(self._load, decision):
            self._remember(off_chosen_since=since and (paused or self._now))
        else:
            since = since + (self._now - paused) if since and paused else since
            self._remember(off_since=since or self._now, off_chosen_since=None)
            by_us = decision.status in {Status.AVOIDING_PEAK, Status.SUPPLY_LIMIT} or decision.is_override_off
            if by_us and self._memory.channel_on:
                self._remember(withheld=True)


def _is_chosen_off(load: Load, decision: Decision) -> bool:
    """Whether the load would be off anyway by a hold, needs no heat, or is only waiting for its own timetable."""
    if load.memory.hold or decision.status is Status.SATISFIED:
        return True
    own = decision.signal if decision.status is Status.CHANNEL_OFF and not load.memory.withheld else None
    return bool(own and own.basis in {Basis.TIMETABLE, Basis.DEFAULT} and decision.until)
