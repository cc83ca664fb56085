"""A site's settings, as they are stored. Parts name channels by label, and entities by entity id."""

from ..control.load import LoadKind, Wiring
from ..networks.channel import Kind
from ..receiver.tuning import USUAL_CARRIERS, Carrier
from ..telegrams.address import System
from .load import BoostConfig, EventsConfig, HeatPumpConfig, LoadConfig, PriceLimits, RelayConfig
from .site import ChannelConfig, Settings, SiteConfig
from .sources import (
    SOURCE_CONFIGS,
    CircuitConfig,
    ContactConfig,
    DashboardConfig,
    DecoderConfig,
    EagleConfig,
    FramesConfig,
    MqttConfig,
    MqttFramesConfig,
    PortalConfig,
    PowerConfig,
    RainforestConfig,
    SerialConfig,
    SerialFramesConfig,
    SourceConfig,
    ToneConfig,
    WatcherConfig,
    WaveformConfig,
    ZigbeeConfig,
)

__all__ = [
    "SOURCE_CONFIGS",
    "BoostConfig",
    "ChannelConfig",
    "CircuitConfig",
    "ContactConfig",
    "DashboardConfig",
    "DecoderConfig",
    "EagleConfig",
    "EventsConfig",
    "FramesConfig",
    "HeatPumpConfig",
    "LoadConfig",
    "MqttConfig",
    "MqttFramesConfig",
    "PortalConfig",
    "PowerConfig",
    "PriceLimits",
    "RainforestConfig",
    "RelayConfig",
    "SerialConfig",
    "SerialFramesConfig",
    "Settings",
    "SiteConfig",
    "SourceConfig",
    "ToneConfig",
    "WatcherConfig",
    "WaveformConfig",
    "ZigbeeConfig",
]
# These belong elsewhere, but a release had them here too.
__all__ += ["USUAL_CARRIERS", "Carrier", "Kind", "LoadKind", "System", "Wiring"]
