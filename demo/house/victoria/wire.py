"""A portal's side of the frames. It is packed by hand, so that a fault in the product's codec cannot cancel out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from struct import pack

TIME, PRICE, LOAD_CONTROL, METERING, MESSAGING = 0x000A, 0x0700, 0x0701, 0x0702, 0x0703

CLUSTER_COMMAND, TO_CLIENT, NO_DEFAULT_RESPONSE = 0x01, 0x08, 0x10
READ_ATTRIBUTES, READ_ATTRIBUTES_RESPONSE, REPORT_ATTRIBUTES, DEFAULT_RESPONSE = 0x00, 0x01, 0x0A, 0x0B
SUCCESS, UNSUPPORTED_COMMAND, UNSUPPORTED_ATTRIBUTE, NOT_FOUND = 0x00, 0x81, 0x86, 0x8B

UNTIL_CHANGED = 0xFFFF
WATER_HEATER = 0x0004

BITMAP_8, UNSIGNED_24, UNSIGNED_48, SIGNED_24, ENUM_8, UTC_TIME = 0x18, 0x22, 0x25, 0x2A, 0x30, 0xE2
_SIZES = {BITMAP_8: 1, UNSIGNED_24: 3, UNSIGNED_48: 6, SIGNED_24: 3, ENUM_8: 1, UTC_TIME: 4}
_YEAR_2000 = 946_684_800
_AUD = 36

type Attributes = Mapping[int, tuple[int, int]]
"""A type and a value, by attribute id."""


def seconds(time: datetime) -> int:
    """Return a time as it is on the air."""
    return int(time.timestamp()) - _YEAR_2000


@dataclass(frozen=True, kw_only=True)
class Notice:
    """Something that a portal holds for a while."""

    id: int
    start: int
    minutes: int

    def is_over(self, now: int) -> bool:
        return self.minutes != UNTIL_CHANGED and now >= self.start + 60 * self.minutes


@dataclass(frozen=True, kw_only=True)
class Event(Notice):
    """A load control event, for every group."""

    criticality: int
    device_classes: int

    def published(self) -> bytes:
        unused = pack("<BBhhbB", 0xFF, 0xFF, -32768, -32768, -128, 0xFF)
        return (
            pack("<IHBIHB", self.id, self.device_classes, 0, self.start, self.minutes, self.criticality)
            + unused
            + b"\0"
        )

    def cancelled(self) -> bytes:
        return pack("<IHBBI", self.id, self.device_classes, 0, 0, 0)


@dataclass(frozen=True, kw_only=True)
class Price(Notice):
    """A price in Australian dollars, at the length of Smart Energy 1.0."""

    per_kwh: float
    tier: int
    label: str

    def published(self, now: int) -> bytes:
        digits, tiers = 4, 4
        return (
            pack("<I", 1)
            + _string(self.label)
            + pack("<IIBHBB", self.id, now, 0, _AUD, digits << 4 | self.tier, tiers << 4 | self.tier)
            + pack("<IHI", self.start, self.minutes, round(self.per_kwh * 10**digits))
            + b"\xff" * 6
        )


@dataclass(frozen=True, kw_only=True)
class Message(Notice):
    """Text for the household."""

    text: str
    wants_confirmation: bool

    def published(self) -> bytes:
        control = 0x80 if self.wants_confirmation else 0
        return pack("<IBIH", self.id, control, self.start, self.minutes) + _string(self.text)

    def cancelled(self) -> bytes:
        return pack("<IB", self.id, 0)


def report(attributes: Attributes) -> bytes:
    """Return the records that report these attributes."""
    return b"".join(pack("<H", attribute) + _value(*typed) for attribute, typed in attributes.items())


def read_response(asked: Iterable[int], attributes: Attributes) -> bytes:
    """Return a record for each attribute that was asked for."""
    return b"".join(
        pack("<HB", each, SUCCESS) + _value(*attributes[each])
        if each in attributes
        else pack("<HB", each, UNSUPPORTED_ATTRIBUTE)
        for each in asked
    )


def _value(kind: int, value: int) -> bytes:
    return bytes([kind]) + value.to_bytes(_SIZES[kind], "little", signed=kind == SIGNED_24)


def _string(text: str) -> bytes:
    return bytes([len(encoded := text.encode())]) + encoded
