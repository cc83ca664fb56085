"""A real zigpy application with no radio. Its packets go to simulated devices, and theirs come back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from zigpy.application import ControllerApplication
from zigpy.device import Device
from zigpy.endpoint import Status
from zigpy.exceptions import DeliveryError
from zigpy.profiles.zha import DeviceType
import zigpy.types as t
from zigpy.zdo.types import LogicalType, NodeDescriptor

HOME_AUTOMATION = 0x0104
SMART_ENERGY = 0x0109

_COORDINATOR = "00:00:5e:ef:10:00:00:01"
_CONFIG = {"device": {"path": "none"}, "ota": {"enabled": False}}
_MAINS_POWERED_AND_LISTENING = 0x8E


@dataclass(frozen=True)
class Endpoint:
    """What a device says of one of its endpoints when it is paired."""

    profile: int
    device_type: int
    clusters: Sequence[int]


class Radioless(ControllerApplication):
    """A coordinator whose network is up from the start."""

    def __init__(self) -> None:
        super().__init__(_CONFIG)
        self._hearers: dict[int, Callable[[t.ZigbeePacket], None]] = {}
        self.state.node_info.nwk = t.NWK(0)
        self.state.node_info.ieee = t.EUI64.convert(_COORDINATOR)
        self.add_paired(_COORDINATOR, "Coordinator", {1: Endpoint(HOME_AUTOMATION, 0, ())}, lambda _packet: None)

    def add_paired(
        self, ieee: str, model: str, endpoints: Mapping[int, Endpoint], hear: Callable[[t.ZigbeePacket], None]
    ) -> Device:
        """Add a device as its interview would leave it. `hear` gets each packet that is sent to it."""
        device = self.add_device(t.EUI64.convert(ieee), t.NWK(len(self._hearers)))
        self._hearers[device.nwk] = hear
        device.manufacturer, device.model = "Simulated", model
        device.node_desc = NodeDescriptor(
            LogicalType.Router if device.nwk else LogicalType.Coordinator,
            *(0, 0, 0, 0, NodeDescriptor.FrequencyBand.Freq2400MHz, _MAINS_POWERED_AND_LISTENING),
            *(0, 82, 82, 0, 82, 0),
        )
        for number, described in endpoints.items():
            endpoint = device.add_endpoint(number)
            endpoint.profile_id, endpoint.device_type = described.profile, DeviceType(described.device_type)
            endpoint.status = Status.ZDO_INIT
            for cluster in described.clusters:
                endpoint.add_input_cluster(cluster)
        return device

    def hear_from(self, device: Device, profile: int, endpoint: int, cluster: int, data: bytes) -> None:
        """Take a device's frame, as a radio would pass it up."""
        self.packet_received(
            t.ZigbeePacket(
                src=t.AddrModeAddress(addr_mode=t.AddrMode.NWK, address=device.nwk),
                src_ep=t.uint8_t(endpoint),
                dst=t.AddrModeAddress(addr_mode=t.AddrMode.NWK, address=self.state.node_info.nwk),
                dst_ep=t.uint8_t(1 if endpoint else 0),
                profile_id=t.uint16_t(profile),
                cluster_id=t.uint16_t(cluster),
                data=t.SerializableBytes(data),
            )
        )

    async def send_packet(self, packet: t.ZigbeePacket) -> None:
        address = packet.dst.address if packet.dst else None
        if not isinstance(address, int) or address not in self._hearers:
            raise DeliveryError("no such device")
        self._hearers[address](packet)

    async def _do_nothing(self, *_args: Any, **_kwargs: Any) -> None:  # noqa: ANN401 - it stands for many signatures
        """There is no radio to tell."""

    add_endpoint = connect = disconnect = force_remove = load_network_info = permit_ncp = _do_nothing
    permit_with_link_key = reset_network_info = start_network = startup = write_network_info = _do_nothing
