"""The settings of each way that a signal arrives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, get_args

from ..lines import USUAL_BAUD_RATE
from ..receiver.tuning import USUAL_CARRIERS, USUAL_MAINS, Carrier
from ..telegrams.address import System

USUAL_THRESHOLD = 100.0
"""Volts or watts, from which a circuit counts as live."""
_USUAL_HERTZ = {carrier.system: carrier.hertz for carrier in USUAL_CARRIERS}


@dataclass(frozen=True, slots=True, kw_only=True)
class WatcherConfig:
    """A source that watches one entity for the state of one channel."""

    entity: str
    label: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ContactConfig(WatcherConfig):
    """A receiver's contact: an on/off entity or, with a threshold in volts, a voltage sensor."""

    type: ClassVar[str] = "contact"
    inverted: bool = False
    threshold: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PowerConfig(WatcherConfig):
    """A power sensor on the controlled circuit, with a threshold in watts."""

    type: ClassVar[str] = "power"
    threshold: float = USUAL_THRESHOLD


@dataclass(frozen=True, slots=True, kw_only=True)
class CircuitConfig(WatcherConfig):
    """A device that is powered by the controlled circuit, and goes dead with it."""

    type: ClassVar[str] = "circuit"


@dataclass(frozen=True, slots=True, kw_only=True)
class DecoderConfig:
    """A source that hears many channels. With a `system` it is sent pulses; without, decoded commands."""

    system: System | None = None

    @property
    def systems(self) -> tuple[System, ...]:
        """The systems whose pulses it decodes."""
        return (self.system,) if self.system else ()


@dataclass(frozen=True, slots=True, kw_only=True)
class ToneConfig(DecoderConfig):
    """An entity that is on while the ripple tone sounds."""

    type: ClassVar[str] = "tone"
    entity: str
    inverted: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class SerialConfig(DecoderConfig):
    """Lines from a serial port."""

    type: ClassVar[str] = "serial"
    port: str
    baud_rate: int = USUAL_BAUD_RATE


@dataclass(frozen=True, slots=True, kw_only=True)
class MqttConfig(DecoderConfig):
    """Lines from an MQTT topic."""

    type: ClassVar[str] = "mqtt"
    topic: str


@dataclass(frozen=True, slots=True, kw_only=True)
class WaveformConfig(DecoderConfig):
    """The mains waveform from a sound device, a stream or a named pipe. Its frequencies are in hertz."""

    type: ClassVar[str] = "waveform"
    input: str
    mains: int = USUAL_MAINS
    listens_for: tuple[System, ...] = tuple(System)
    telenerg: float = _USUAL_HERTZ[System.TELENERG]
    decabit: float = _USUAL_HERTZ[System.DECABIT]

    @property
    def systems(self) -> tuple[System, ...]:
        return self.listens_for

    @property
    def carriers(self) -> tuple[Carrier, ...]:
        hertz = {System.TELENERG: self.telenerg, System.DECABIT: self.decabit}
        return tuple(Carrier(system, hertz[system]) for system in System if system in self.listens_for)


@dataclass(frozen=True, slots=True, kw_only=True)
class DashboardConfig:
    """Orion's load management dashboard. A site has one at most."""

    type: ClassVar[str] = "dashboard"
    url: str | None = None
    """With none it is the usual one, which a later release can then change."""
    group: int = 1
    """Whose control periods to follow, where no channel of the site says."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PortalConfig:
    """A way to a smart meter's portal. A site has one at most."""


@dataclass(frozen=True, slots=True, kw_only=True)
class FramesConfig(PortalConfig):
    """A way that carries whole frames, and so load control events too."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ZigbeeConfig(FramesConfig):
    """A device on ZHA's network."""

    type: ClassVar[str] = "zigbee"
    ieee: str


@dataclass(frozen=True, slots=True, kw_only=True)
class MqttFramesConfig(FramesConfig):
    """A gateway that publishes frames to one MQTT topic, and takes ours from another."""

    type: ClassVar[str] = "frames_topic"
    topic: str
    send_topic: str


@dataclass(frozen=True, slots=True, kw_only=True)
class SerialFramesConfig(FramesConfig):
    """A gateway on a serial port."""

    type: ClassVar[str] = "frames_serial"
    port: str
    baud_rate: int = USUAL_BAUD_RATE


@dataclass(frozen=True, slots=True, kw_only=True)
class EagleConfig(PortalConfig):
    """A Rainforest EAGLE's local API."""

    type: ClassVar[str] = "eagle"
    host: str
    cloud_id: str = field(repr=False)
    install_code: str = field(repr=False)
    meter: str
    """The meter's hardware address."""


@dataclass(frozen=True, slots=True, kw_only=True)
class RainforestConfig(PortalConfig):
    """The sensors of one of Home Assistant's own Rainforest integrations."""

    type: ClassVar[str] = "rainforest"
    demand: str | None = None
    from_grid: str | None = None
    to_grid: str | None = None
    price: str | None = None

    @property
    def entities(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.demand, self.from_grid, self.to_grid, self.price)))


SourceConfig = (
    ContactConfig
    | PowerConfig
    | CircuitConfig
    | ToneConfig
    | SerialConfig
    | MqttConfig
    | WaveformConfig
    | DashboardConfig
    | ZigbeeConfig
    | MqttFramesConfig
    | SerialFramesConfig
    | EagleConfig
    | RainforestConfig
)

SOURCE_CONFIGS: Mapping[str, type[SourceConfig]] = {config.type: config for config in get_args(SourceConfig)}
