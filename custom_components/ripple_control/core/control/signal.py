"""One channel's state, and how we know it.

`Evidence` is all that has been heard and read of a channel. `resolve` ranks it: a peak or emergency off first, then a
live receiver's last command or a contact's position, then the network's web page, and last a timetable.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import StrEnum

from ..networks.channel import Channel, Kind
from ..reports import Contact, Posting
from .clock import soonest

SILENCE = timedelta(hours=20)
"""How long an off lasts with no repeat (guide 5.6), and how long `receive` counts as a live receiver."""

TIMETABLE_TOLERANCE = timedelta(minutes=15)
"""The receiver's own delay is up to 7 minutes (guide 5.5); the rest allows for a late telegram."""
MISSES_TO_DOUBT_TIMETABLE = 3


class Basis(StrEnum):
    """How a channel's state is known."""

    HEARD = "heard"
    CONTACT = "contact"
    ONLINE = "online"
    INFERRED = "inferred"
    TIMETABLE = "timetable"
    DEFAULT = "default"
    FAILSAFE = "failsafe"


@dataclass(frozen=True, slots=True, kw_only=True)
class Signal:
    """A channel's state for switching by. `on` is None when it is unknown."""

    channel: Channel
    on: bool | None = None
    basis: Basis | None = None
    since: datetime | None = None
    next_change: datetime | None = None
    """Predicted from the timetable."""
    live: bool = False
    """Whether a change would reach us now."""
    contacts: tuple[str, ...] = ()
    """Those that can be read. Evidence is saved when its signal changes, and an off's 20 h run from their loss."""
    inferred: bool | None = None
    """What power on the circuit suggests, while nothing better is known. It is shown, and never switched by."""
    inferred_since: datetime | None = None

    @property
    def spoken(self) -> bool:
        """Whether the state comes from the network itself rather than from a rule of ours."""
        return self.basis in {Basis.HEARD, Basis.CONTACT, Basis.ONLINE}

    @property
    def is_standing_off(self) -> bool:
        """Whether this is a peak or emergency off that nothing alive is there to lift."""
        return self.channel.kind.carries_emergencies and self.on is False and self.spoken and not self.live

    @property
    def shown(self) -> "Signal":
        if self.inferred is None:
            return self
        return replace(self, on=self.inferred, basis=Basis.INFERRED, since=self.inferred_since)


@dataclass(frozen=True, slots=True)
class Word:
    """The network's last word on a channel. A lost contact's position counts from when it was lost."""

    on: bool
    at: datetime
    basis: Basis


@dataclass(frozen=True, slots=True)
class Posted:
    """What a source last read on the network's web page, and when that goes stale."""

    source: str
    on: bool
    until: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Evidence:
    """What is remembered of a channel. Sources are named by their ids."""

    word: Word | None = None
    positions: Mapping[str, bool] = field(default_factory=dict)
    """Where each contact stood when it was last read."""
    contacts: tuple[str, ...] = ()
    """The contacts that can be read now, the latest to move last."""
    receivers: tuple[str, ...] = ()
    received_at: datetime | None = None
    """When a command last came from something whose health we cannot see, such as an automation."""
    posted: Posted | None = None
    deaf_since: datetime | None = None
    last_known: bool | None = None
    last_known_since: datetime | None = None
    missed_ons: int = 0
    missed_offs: int = 0
    """How many times running a contact has moved when the timetable did not."""

    def __post_init__(self) -> None:
        if not all(source in self.positions for source in self.contacts):
            raise ValueError("a contact has no position")

    def has_receiver(self, now: datetime) -> bool:
        return bool(self.receivers) or (self.received_at is not None and now < self.received_at + SILENCE)

    def has_witness(self, now: datetime) -> bool:
        """Whether a receiver or a contact is alive."""
        return bool(self.contacts) or self.has_receiver(now)

    def online(self, now: datetime) -> bool | None:
        """Return what the web page says, until that is stale."""
        return self.posted.on if self.posted and now < self.posted.until else None

    def is_live(self, now: datetime) -> bool:
        return self.has_witness(now) or self.online(now) is not None

    @property
    def doubts_timetable(self) -> bool:
        return max(self.missed_ons, self.missed_offs) >= MISSES_TO_DOUBT_TIMETABLE


def resolve(channel: Channel, evidence: Evidence, now: datetime) -> tuple[bool | None, Basis | None]:
    """Return the channel's state and its basis."""
    readings = [evidence.positions[source] for source in evidence.contacts]
    if channel.kind.carries_emergencies and False in readings:
        return False, Basis.CONTACT
    has_receiver = evidence.has_receiver(now)
    word = evidence.word
    if (
        word
        and not _has_lapsed(channel, word, now)
        and (_is_safety_off(channel, word) or (has_receiver and (word.basis is Basis.HEARD or not readings)))
    ):
        return word.on, word.basis
    if readings:
        return readings[-1], Basis.CONTACT
    if (online := evidence.online(now)) is not None:
        return online, Basis.ONLINE
    if has_receiver:
        # A period that the page showed running has not ended just because the page went stale.
        has_lapsed = word or (evidence.posted and evidence.posted.on)
        return _after_silence(channel) if has_lapsed else _by_default(channel, now)
    return _with_no_source(channel, word, now)


def _with_no_source(channel: Channel, word: Word | None, now: datetime) -> tuple[bool | None, Basis | None]:
    if channel.timetable:
        predicted = channel.timetable.is_on(now)
        # A word that differs from the timetable stands until `aged` sees the next timetabled edge.
        return (word.on, word.basis) if word and word.on != predicted else (predicted, Basis.TIMETABLE)
    if word and _restricts(channel, word):
        return _after_silence(channel) if _has_lapsed(channel, word, now) else (word.on, word.basis)
    return None, None


def _by_default(channel: Channel, now: datetime) -> tuple[bool | None, Basis | None]:
    if channel.timetable:
        return channel.timetable.is_on(now), Basis.DEFAULT
    if channel.kind.carries_emergencies or channel.kind is Kind.PRICING:
        return not channel.kind.restricting_state, Basis.DEFAULT
    return None, None


def _after_silence(channel: Channel) -> tuple[bool | None, Basis | None]:
    return (True, Basis.FAILSAFE) if channel.kind.switches_loads else (None, None)


def _restricts(channel: Channel, word: Word) -> bool:
    kind = channel.kind
    return (kind.switches_loads or kind is Kind.PRICING) and word.on == kind.restricting_state


def _has_lapsed(channel: Channel, word: Word, now: datetime) -> bool:
    return _restricts(channel, word) and now >= word.at + SILENCE


def _is_safety_off(channel: Channel, word: Word) -> bool:
    return channel.kind.carries_emergencies and not word.on


def aged(channel: Channel, evidence: Evidence, now: datetime) -> Evidence:
    """Hand a channel that no source hears over to its timetable."""
    if evidence.word is None or channel.timetable is None or evidence.has_witness(now):
        return evidence
    if now >= evidence.word.at + SILENCE:
        return replace(evidence, word=None)
    return after_missed_edges(channel, evidence, evidence.deaf_since or evidence.word.at, now)


def after_missed_edges(channel: Channel, evidence: Evidence, deaf_since: datetime, now: datetime) -> Evidence:
    """Drop the last word if the timetable has switched the channel since we could last hear it."""
    word = evidence.word
    if word is None or channel.timetable is None or _is_safety_off(channel, word):
        return evidence
    edge = channel.timetable.last_change(now)
    return replace(evidence, word=None) if edge and edge > deaf_since else evidence


def with_command(evidence: Evidence, on: bool, source: str | None, now: datetime) -> Evidence:
    """Record a command, from a source or from the `receive` action."""
    received_at = evidence.received_at if source in evidence.receivers else now
    return replace(evidence, word=Word(on, now, Basis.HEARD), received_at=received_at)


def with_receiver(evidence: Evidence, source: str, alive: bool, now: datetime) -> Evidence:
    """Record that a receiver of this channel is alive, or no longer."""
    if alive == (source in evidence.receivers):
        return evidence
    receivers = (*evidence.receivers, source) if alive else _without(evidence.receivers, source)
    return _noting_deafness(replace(evidence, receivers=receivers), now)


def with_posting(channel: Channel, evidence: Evidence, source: str, posting: Posting, now: datetime) -> Evidence:
    """Record what the web page says. It is believed of pricing periods alone."""
    if channel.kind is not Kind.PRICING:
        return evidence
    if posting.on is None:
        posted = evidence.posted
        return replace(evidence, posted=posted and replace(posted, until=min(posted.until, now)))
    if resolve(channel, evidence, now)[0] is None:
        # Periods are short, so one that is seen after a gap need not be the one from before it.
        evidence = replace(evidence, last_known=None)
    if evidence.word and evidence.word.on != posting.on and not evidence.has_witness(now):
        # Or a dead receiver's last word would come back when the page goes stale.
        evidence = replace(evidence, word=None)
    return replace(evidence, posted=Posted(source, posting.on, now + posting.lasts))


def without_posting(evidence: Evidence, source: str) -> Evidence:
    """Forget what a source read on the web page."""
    return replace(evidence, posted=None) if evidence.posted and evidence.posted.source == source else evidence


def with_contact(channel: Channel, evidence: Evidence, source: str, contact: Contact, now: datetime) -> Evidence:
    """Record a contact's position. A change of position is a command; reading the same one again is not."""
    if contact.on is None or _is_stale(channel, evidence, contact):
        return _without_contact(channel, evidence, source, now)
    moved = evidence.positions.get(source) == (not contact.on)
    if source in evidence.contacts:
        if not moved:
            return evidence
        evidence = _held_against_timetable(channel, evidence, contact.on, now)
    return replace(
        evidence,
        word=Word(contact.on, now, Basis.CONTACT) if moved else evidence.word,
        positions={**evidence.positions, source: contact.on},
        contacts=(*_without(evidence.contacts, source), source),
        deaf_since=None,
    )


def _is_stale(channel: Channel, evidence: Evidence, contact: Contact) -> bool:
    """Whether a restored position could hide a peak or emergency off: one that began later, or one that we lost."""
    saved, off_since = contact.remembered_from, evidence.last_known_since
    if not (contact.on and saved and channel.kind.carries_emergencies):
        return False
    if evidence.word is None and not evidence.positions:
        return True
    return evidence.last_known is False and off_since is not None and saved < off_since


def _without_contact(channel: Channel, evidence: Evidence, source: str, now: datetime) -> Evidence:
    if source not in evidence.contacts:
        return evidence
    position = evidence.positions[source]
    if resolve(channel, evidence, now) == (position, Basis.CONTACT):
        evidence = replace(evidence, word=Word(position, now, Basis.CONTACT))
    return _noting_deafness(replace(evidence, contacts=_without(evidence.contacts, source)), now)


def _held_against_timetable(channel: Channel, evidence: Evidence, on: bool, now: datetime) -> Evidence:
    if channel.timetable is None:
        return evidence
    edge = channel.timetable.next_change(now - TIMETABLE_TOLERANCE)
    while edge and channel.timetable.is_on(edge) != on:
        edge = channel.timetable.next_change(edge)
    missed = edge is None or edge > now + TIMETABLE_TOLERANCE
    if on:
        return replace(evidence, missed_ons=evidence.missed_ons + 1 if missed else 0)
    return replace(evidence, missed_offs=evidence.missed_offs + 1 if missed else 0)


def _noting_deafness(evidence: Evidence, now: datetime) -> Evidence:
    return replace(evidence, deaf_since=None if evidence.contacts or evidence.receivers else now)


def _without(sources: tuple[str, ...], source: str) -> tuple[str, ...]:
    return tuple(other for other in sources if other != source)


def after_restart(channel: Channel, evidence: Evidence, down_since: datetime, now: datetime) -> Evidence:
    """Start with no source alive, and apply the timetabled edges that fell while nothing was listening."""
    for source in evidence.contacts:
        evidence = _without_contact(channel, evidence, source, now)
    for source in evidence.receivers:
        evidence = with_receiver(evidence, source, False, now)
    return after_missed_edges(channel, evidence, down_since, now)


def with_state(channel: Channel, evidence: Evidence, on: bool | None, basis: Basis | None, now: datetime) -> Evidence:
    """Remember since when a state has held. A spell of `unknown` does not restart the count."""
    if on is None or on == evidence.last_known:
        return evidence
    since = now
    if channel.timetable and basis in {Basis.TIMETABLE, Basis.DEFAULT}:
        edge = channel.timetable.last_change(now)
        if edge and (evidence.last_known_since is None or edge > evidence.last_known_since):
            since = edge
    return replace(evidence, last_known=on, last_known_since=since)


def predicted_change(channel: Channel, on: bool | None, now: datetime) -> datetime | None:
    """Return when the timetable next switches the channel out of the state that it is in."""
    if channel.timetable is None:
        return None
    edge = channel.timetable.next_change(now)
    if edge and channel.timetable.is_on(now) != on:
        return channel.timetable.next_change(edge)
    return edge


def overdue_change(channel: Channel, evidence: Evidence, now: datetime) -> datetime | None:
    """Return how long a live receiver may yet take over the last timetabled edge. A late one has not missed it."""
    timetable, since = channel.timetable, evidence.last_known_since
    if not (timetable and since and evidence.is_live(now)) or timetable.is_on(now) == evidence.last_known:
        return None
    edge = timetable.last_change(now)
    return edge + TIMETABLE_TOLERANCE if edge and since < edge and now < edge + TIMETABLE_TOLERANCE else None


def next_look(channel: Channel, evidence: Evidence, now: datetime) -> datetime | None:
    """Return when time alone may next change the signal."""
    word = evidence.word
    may_lapse = word is not None and (_restricts(channel, word) or not evidence.has_witness(now))
    return soonest(
        now,
        channel.timetable.next_change(now) if channel.timetable else None,
        overdue_change(channel, evidence, now),
        word.at + SILENCE if word and may_lapse else None,
        evidence.received_at + SILENCE if evidence.received_at else None,
        evidence.posted.until if evidence.posted else None,
    )
