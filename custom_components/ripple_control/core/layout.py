"""What a site's settings amount to: which channels it follows, and the part that each plays for each load."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import tzinfo

from .config import ChannelConfig, ContactConfig, DecoderConfig, LoadConfig, Settings, SourceConfig, WatcherConfig
from .control.load import LoadKind, Setup, Wiring
from .errors import InputError, excerpt
from .networks import Network, Plan, Timetable
from .networks.channel import Announces, Channel, Kind
from .telegrams import parse_address
from .telegrams.address import Address, System

_OWN_CHANNEL_ANNOUNCES = {Kind.PRICING: Announces.PEAK_PERIOD, Kind.METER: Announces.NIGHT_RATE}


@dataclass(frozen=True, slots=True, kw_only=True)
class Roles:
    """A load's channels, by label."""

    own: str | None
    peaks: tuple[str, ...]
    emergencies: tuple[str, ...]
    avoided: tuple[str, ...]

    @property
    def guards(self) -> tuple[str, ...]:
        return self.emergencies + self.peaks


def allowed_wirings(plan: Plan, kind: LoadKind) -> tuple[Wiring, ...]:
    """Return the wirings that keep to the plan's conditions (guide 2.2, 5.6)."""
    if plan.requires_control:
        return Wiring.DOWNSTREAM, Wiring.REPORT_ONLY
    # A bypass exists only to boost, and a heat pump's own controls are no way round the ripple relay.
    can_bypass = plan.allows_boost and kind in {LoadKind.WATER_HEATER, LoadKind.NIGHT_STORE}
    return tuple(wiring for wiring in Wiring if can_bypass or wiring is not Wiring.BYPASS)


class Layout:
    """A site's settings, read against its network."""

    def __init__(
        self, network: Network, settings: Settings, home_zone: tzinfo, schedules: Mapping[str, Timetable]
    ) -> None:
        self.network = network
        self.settings = settings
        self.zone = network.zone or home_zone
        self.known: Mapping[str, Channel] = {
            **network.channels,
            **{
                config.label: channel
                for config in settings.channels.values()
                if (channel := self._channel(config, schedules))
            },
        }
        self.missing = tuple(label for label in self._named_labels() if label not in self.known)
        """Labels that a part names, but that no channel has any more."""
        named = [self.known[label] for label in self._named_labels() if label in self.known]
        self.systems = self._systems_in_use(named)
        self._night = self._night_channel(named)
        self._usual_emergencies = self._usual_emergency_channels(named)
        self.chosen = frozenset(channel.label for channel in (*named, self._night) if channel)
        """The followed channels that the user asked for, by label or by plan."""
        followed = self.chosen | {channel.label for channel in self._usual_emergencies}
        self.followed: Mapping[str, Channel] = {label: self.known[label] for label in sorted(followed)}

    def find(self, text: str) -> Channel:
        """Return the channel that someone means by a label or a name."""
        own = [config.label for config in self.settings.channels.values() if config.kind]
        for label in own:
            if label.casefold().split() == text.casefold().split():
                return self.known[label]
        if not self.network.channels:
            template = "{label!r} is not a channel of this site, which has: {channels}"
            raise InputError("channel_unknown", template, label=excerpt(text), channels=", ".join(own) or "-")
        return self.known[self.network.find(text).label]

    @property
    def addresses(self) -> Mapping[str, Address]:
        return {label: channel.address for label, channel in self.known.items() if channel.address}

    def has_timetable(self, label: str) -> bool:
        """Whether the channel has a timetable, or a `schedule` helper that cannot be read just now."""
        channels = self.settings.channels.values()
        return bool(self.known[label].timetable) or any(c.schedule_entity for c in channels if c.label == label)

    def plan_of(self, load: LoadConfig) -> Plan:
        return self.network.plans[load.plan or self.settings.site.plan]

    def setup_of(self, load: LoadConfig) -> Setup:
        return Setup(
            kind=load.kind,
            wiring=load.relay.wiring,
            plan_allows_boost=self.plan_of(load).allows_boost,
            in_series=load.relay.in_series,
            restarts=load.relay.restarts,
            has_boost_mode=load.heat_pump.boost_mode is not None,
        )

    def roles_of(self, load: LoadConfig) -> Roles:
        own = next(iter(self._of_kind(load.channels, Kind.FIXED_TIME)), None)
        if self._night and not load.channels and load.kind is not LoadKind.MACHINERY and not load.plan:
            own = self._night.label
        return Roles(
            own=own,
            peaks=self._of_kind(load.channels, Kind.PEAK),
            emergencies=self._of_kind(load.channels, Kind.EMERGENCY)
            or tuple(channel.label for channel in self._usual_emergencies),
            avoided=self._of_kind(load.avoid, Kind.PRICING),
        )

    def heard_by(self, source: SourceConfig) -> frozenset[str]:
        """Return the followed channels whose changes the source would tell us of. An inference tells of none."""
        if isinstance(source, DecoderConfig):
            return frozenset(
                label for label, channel in self.followed.items() if source.system in {None, channel.system}
            )
        return frozenset({source.label} if isinstance(source, ContactConfig) else ())

    def _channel(self, config: ChannelConfig, schedules: Mapping[str, Timetable]) -> Channel | None:
        channel = self.network.channels.get(config.label)
        if config.kind:
            channel = Channel(
                label=config.label,
                name=config.label,
                kind=config.kind,
                address=parse_address(config.code) if config.code else None,
                announces=_OWN_CHANNEL_ANNOUNCES.get(config.kind),
            )
        if channel and config.times:
            return replace(channel, timetable=Timetable.parse(config.times, self.zone))
        if channel and config.schedule_entity and config.schedule_entity in schedules:
            return replace(channel, timetable=schedules[config.schedule_entity])
        return channel

    def _named_labels(self) -> Iterable[str]:
        settings = self.settings
        return dict.fromkeys(
            (
                *(channel.label for channel in settings.channels.values()),
                *(label for load in settings.loads.values() for label in load.channels + load.avoid),
                *(source.label for source in settings.sources.values() if isinstance(source, WatcherConfig)),
            )
        )

    def _of_kind(self, labels: Iterable[str], kind: Kind) -> tuple[str, ...]:
        return tuple(label for label in labels if label in self.known and self.known[label].kind is kind)

    def _systems_in_use(self, named: Iterable[Channel]) -> frozenset[System]:
        decoded = (source.system for source in self.settings.sources.values() if isinstance(source, DecoderConfig))
        return frozenset(filter(None, (*decoded, *(channel.system for channel in named)))) or frozenset(System)

    def _of_option(self, option: str | None) -> tuple[Channel, ...]:
        channels = self.network.channels_of(option) if option else ()
        return tuple(self.known[channel.label] for channel in channels if channel.system in self.systems)

    def _night_channel(self, named: Iterable[Channel]) -> Channel | None:
        by_plan = self._of_option(self.network.plans[self.settings.site.plan].night_option)
        return next((channel for channel in (*named, *by_plan) if channel.announces is Announces.NIGHT_RATE), None)

    def _usual_emergency_channels(self, named: Iterable[Channel]) -> tuple[Channel, ...]:
        """Return what a load obeys when it names no emergency channel: the site's own, or else the network's usual."""
        settings = self.settings
        if not settings.site.follow_emergency:
            return ()
        one_loads = {label for load in settings.loads.values() for label in load.channels}
        one_loads -= {channel.label for channel in settings.channels.values()}
        emergencies = [channel for channel in named if channel.kind is Kind.EMERGENCY]
        if of_the_site := tuple(channel for channel in emergencies if channel.label not in one_loads):
            return of_the_site
        if emergencies and all(self._of_kind(load.channels, Kind.EMERGENCY) for load in settings.loads.values()):
            return ()
        return self._of_option(self.network.default_emergency)
