"""A site: one config entry. It keeps its parts in step with its subentries, and routes reports to its loads."""

import asyncio
from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from random import SystemRandom
from time import monotonic
from typing import Self

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util import dt as dt_util

from .const import DATA_RNG, DOMAIN
from .core.control.board import Board
from .core.control.clock import JumpDetector
from .core.control.events import LossConfirmed
from .core.control.log import LogKind
from .core.control.signal import Signal
from .core.layout import Layout
from .core.networks import Network, load_networks
from .core.reports import Command, Contact, Inference, Telegram
from .issues import CHANNEL_MISSING, STATE_LOST, TIMETABLE_DOUBTED, Issues
from .journal import Journal
from .parts.load import LoadPart
from .parts.part import Part
from .parts.source import SourcePart
from .recovery import CONF_HAS_STORE, Recovery, async_recover
from .references import References
from .schedules import Schedules
from .settings import read_settings
from .storage import SAFETY, SafetyState, SiteStore
from .supply import Supply
from .timer import Timer

type RippleConfigEntry = ConfigEntry[Site]

CLOCK_CHECK = timedelta(minutes=1)


class Site:
    """One connection to a network, with its channels, sources and loads."""

    @classmethod
    async def async_open(cls, hass: HomeAssistant, entry: RippleConfigEntry) -> Self:
        """Read all that a site needs from disk."""
        networks = await hass.async_add_executor_job(load_networks)
        if (key := read_settings(entry).site.network) not in networks:
            raise ConfigEntryError(
                translation_domain=DOMAIN, translation_key="network_unknown", translation_placeholders={"network": key}
            )
        store = SiteStore(hass, entry, SAFETY, SafetyState)
        site = cls(hass, entry, networks[key], store, await async_recover(hass, entry, store))
        await site.journal.async_open()
        return site

    def __init__(
        self,
        hass: HomeAssistant,
        entry: RippleConfigEntry,
        network: Network,
        store: SiteStore[SafetyState],
        recovery: Recovery,
    ) -> None:
        self.hass = hass
        self.entry = entry
        self.store = store
        self.recovery = recovery
        self.rng = hass.data.get(DATA_RNG) or SystemRandom()
        self.issues = Issues(hass, entry)
        self.journal = Journal(hass, entry)
        self.references = References(hass, entry, self.issues)
        self.supply = Supply(hass, lambda: self._route(self.now()))
        self._schedules = Schedules(hass, self._async_follow_settings)
        self.layout = self._read_layout(network)
        self.board = Board(recovery.state.channels, recovery.state.saved_at, rebooted=recovery.rebooted)
        self.loads: dict[str, LoadPart] = {}
        self.sources: dict[str, SourcePart] = {}
        self.started = False
        self.layout_signal = f"{DOMAIN}_{entry.entry_id}_layout"
        self.channels_signal = f"{DOMAIN}_{entry.entry_id}_channels"
        self.heard_signal = f"{DOMAIN}_{entry.entry_id}_heard"
        self._damaged = recovery.state.damaged
        self._routing = False
        self._stopped = False
        self._published: dict[str, Signal] = {}
        self._clock = JumpDetector(dt_util.utcnow(), monotonic())
        self._next_look: datetime | None = None
        self._timer = Timer(hass, self._look)
        self._subscriptions: list[CALLBACK_TYPE] = []

    @property
    def parts(self) -> Iterable[Part]:
        """Sources first: a load must not start before it can know of an emergency."""
        return (*self.sources.values(), *self.loads.values())

    @property
    def has_received(self) -> bool:
        return any(evidence.received_at for evidence in self.board.evidence.values())

    @property
    def shown_signals(self) -> list[Signal]:
        """The usual emergency channel is always obeyed, but shown only once something can hear it."""
        heard = self.layout.chosen.union(*(source.hears for source in self.sources.values()))
        signals, evidence = self.board.signals, self.board.evidence
        return [signal for label, signal in signals.items() if label in heard or evidence[label].last_known is not None]

    async def async_start(self) -> None:
        hass, entry = self.hass, self.entry
        self.store.open(self._snapshot)
        self._subscriptions = [
            hass.async_add_shutdown_job(HassJob(self._async_shut_down)),
            hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._async_follow_settings),
            entry.add_update_listener(self._async_follow_settings),
            async_track_time_interval(hass, self._check_clock, CLOCK_CHECK, cancel_on_shutdown=True),
        ]
        await self._async_follow_settings()
        if self.recovery.after_power_cut:
            self.journal.note(LogKind.SUPPLY_LOST, entry.entry_id, self.now(), cause="host_rebooted")
        self.store.save()
        await self.store.async_written()
        hass.config_entries.async_update_entry(entry, data={**entry.data, CONF_HAS_STORE: True})

    async def async_stop(self) -> None:
        """Stop, and leave every relay as it is."""
        self._halt()
        await asyncio.gather(self.store.async_close(), self.journal.store.async_close())

    async def async_release(self) -> None:
        """Hand every relay back, once stopped."""
        await asyncio.gather(*(load.async_release() for load in self.loads.values()))

    async def _async_shut_down(self) -> None:
        # Home Assistant is going through its list of shutdown jobs, which must not change under it.
        del self._subscriptions[0]
        self._halt()
        await asyncio.gather(*(load.async_leave_for_stop() for load in self.loads.values()), self.async_stop())

    def _halt(self) -> None:
        self._stopped, self._routing = True, False
        while self._subscriptions:
            self._subscriptions.pop()()
        self._timer.stop()
        self._schedules.stop()
        self.supply.stop()
        self.references.stop()
        for part in self.parts:
            part.stop()

    def _snapshot(self) -> SafetyState:
        return SafetyState(
            saved_at=self.now(),
            boot_id=self.recovery.boot_id,
            running=not self._stopped,
            damaged=self._damaged,
            channels=self.board.evidence,
            loads={key: part.load.memory for key, part in self.loads.items()},
            heat_pumps={key: setting for key, part in self.loads.items() if (setting := part.heat_pump_setting)},
        )

    def _read_layout(self, network: Network) -> Layout:
        return Layout(network, read_settings(self.entry), dt_util.get_default_time_zone(), self._schedules.timetables)

    async def _async_follow_settings(self, *_cause: object) -> None:
        await self._schedules.async_read(read_settings(self.entry).schedules)
        if self._stopped:
            return
        now = self.now()
        self._routing = False
        layout = self._read_layout(self.layout.network)
        self._remove_parts({*layout.settings.loads, *layout.settings.sources})
        self.layout = layout
        self.board.follow(layout.followed, now)
        self.supply.watch(layout.settings.site.supply_entity)
        self._start_parts(now)
        self._routing = self.started = True
        self._route(now)
        self._schedules.watch(layout.settings.schedules)
        self.references.watch(layout.settings.entities)
        self.journal.end_all_but({self.entry.entry_id, *layout.followed, *self.entry.subentries}, now)
        self.issues.set_all(CHANNEL_MISSING, {label: self._about(label) for label in layout.missing})
        self._report_damage()
        async_dispatcher_send(self.hass, self.layout_signal)

    def _remove_parts(self, kept: Collection[str]) -> None:
        for part in self.parts:
            if part.id not in kept:
                part.stop()
                part.removed()
                self.issues.clear(part.id)
                self.loads.pop(part.id, None)
                self.sources.pop(part.id, None)

    def _start_parts(self, now: datetime) -> None:
        settings, subentries = self.layout.settings, self.entry.subentries
        for key in settings.sources.keys() - self.sources.keys():
            self.sources[key] = SourcePart(self, subentries[key])
        for key in settings.loads.keys() - self.loads.keys():
            self.loads[key] = LoadPart(self, subentries[key], now)
        for part in self.parts:
            part.start()

    def now(self) -> datetime:
        """Return the time, with every signal and load brought up to it."""
        now = dt_util.utcnow()
        if not self._routing:
            return now
        jump = self._clock.look(now, monotonic())
        if jump or (self._next_look and now >= self._next_look):
            self._next_look = None
            self.board.refresh(now, jump)
            self._route(now, jump=jump)
        return now

    @callback
    def _check_clock(self, _now: datetime) -> None:
        self.now()

    def _look(self) -> None:
        now = self.now()
        self._timer.set(self._next_look, now)

    def report(self, source: str | None, report: Command | Contact | Inference) -> None:
        """Take in a report from a source, or with None from the `receive` action."""
        now = self.now()
        self._route(now, self.board.report(source, report, now))

    def announce(self, heard: Command | Telegram) -> None:
        """Show a whole telegram, or a command that came already decoded."""
        async_dispatcher_send(self.hass, self.heard_signal, heard)

    def receive(self, command: Command) -> None:
        """Take in a command from an automation. The first may bring entities into view."""
        shown_before = (self.has_received, len(self.shown_signals))
        self.report(None, command)
        if shown_before != (self.has_received, len(self.shown_signals)):
            async_dispatcher_send(self.hass, self.layout_signal)
        self.announce(command)

    def listen(self, source: str, labels: Collection[str]) -> None:
        """Set which channels a source hears now."""
        now = self.now()
        self.board.listen(source, labels, now)
        self._route(now)

    def _route(self, now: datetime, command: Command | None = None, jump: timedelta | None = None) -> None:
        if not self._routing:
            return
        stepped = [load for load in list(self.loads.values()) if load.observe(now, command, jump)]
        self._next_look = self.board.next_look(now)
        self._timer.set(self._next_look, now)
        self._publish_signals(now)
        if command:
            self.store.save_lazily()
        for load in stepped:
            load.publish(now)

    def _publish_signals(self, now: datetime) -> None:
        self.journal.track(LogKind.SUPPLY_LOST, self.entry.entry_id, now, running=self.supply.lost)
        if self.board.signals == self._published:
            return
        self._published = dict(self.board.signals)
        self.store.save()
        self.journal.track_signals(self._published.values(), now)
        doubted = (label for label in self._published if self.board.evidence[label].doubts_timetable)
        self.issues.set_all(TIMETABLE_DOUBTED, {label: self._about(label) for label in doubted})
        async_dispatcher_send(self.hass, self.channels_signal)

    def _about(self, label: str) -> dict[str, str]:
        return {"channel": label, "site": self.entry.title}

    def confirm_loss(self) -> None:
        """The user has seen that the store was lost, and knows of no emergency."""
        self._damaged = False
        self.store.save()
        self._report_damage()
        for load in self.loads.values():
            load.handle(LossConfirmed())

    def _report_damage(self) -> None:
        placeholders = {"site": self.entry.title, "path": self.store.path}
        self.issues.set(STATE_LOST, "store", placeholders if self._damaged else None)
