"""A smart meter's portal: it holds what the network has published, and notes what the house tells it."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from struct import unpack_from

from homeassistant.util import dt as dt_util

from . import wire
from .node import ON_ONE_ENDPOINT, Node
from .radio import SMART_ENERGY
from .wire import LOAD_CONTROL, MESSAGING, METERING, PRICE, TIME, Event, Message, Price

EMERGENCY = 7

_PUBLISH, _CANCEL, _CANCEL_ALL = 0, 1, 2
_REPORT_EVENT_STATUS, _GET_SCHEDULED_EVENTS = (LOAD_CONTROL, 0), (LOAD_CONTROL, 1)
_GET_CURRENT_PRICE, _GET_SCHEDULED_PRICES, _PRICE_ACKNOWLEDGEMENT = (PRICE, 0), (PRICE, 1), (PRICE, 2)
_GET_LAST_MESSAGE, _MESSAGE_CONFIRMATION = (MESSAGING, 0), (MESSAGING, 1)
_CLOCK_IS_MASTER = 0x01
_WATTS_AS_KILOWATTS: wire.Attributes = {
    0x0300: (wire.ENUM_8, 0),
    0x0301: (wire.UNSIGNED_24, 1),
    0x0302: (wire.UNSIGNED_24, 1000),
}


class Portal(Node):
    """Each `publish` sends its frame at once, and returns the id that it gave out."""

    def __init__(self, profile: int = SMART_ENERGY, endpoints: Mapping[int, int] = ON_ONE_ENDPOINT) -> None:
        super().__init__(profile, endpoints)
        self.clock_error = timedelta()
        self.events: dict[int, Event] = {}
        self.prices: list[Price] = []
        self.message: Message | None = None
        self.watts = self.watt_hours_from_grid = self.watt_hours_to_grid = 0
        self.statuses: list[tuple[int, int]] = []
        """Each event id and status that the house has reported."""
        self.confirmations: list[int] = []
        self.on_status: Callable[[int], None] = lambda _status: None
        self.on_confirmation: Callable[[], None] = lambda: None
        self._last_id = 0

    @property
    def now(self) -> int:
        return wire.seconds(dt_util.utcnow() + self.clock_error)

    def publish_event(
        self, criticality: int, minutes: int, *, in_seconds: int = 0, device_classes: int = wire.WATER_HEATER
    ) -> int:
        start = self.now + in_seconds
        event = Event(
            id=self._new_id(), start=start, minutes=minutes, criticality=criticality, device_classes=device_classes
        )
        self.events[event.id] = event
        self.command(LOAD_CONTROL, _PUBLISH, event.published())
        return event.id

    def cancel_event(self, event_id: int) -> None:
        self.command(LOAD_CONTROL, _CANCEL, self.events.pop(event_id).cancelled())

    def cancel_all_events(self) -> None:
        self.events.clear()
        self.command(LOAD_CONTROL, _CANCEL_ALL, b"\0")

    def publish_price(
        self, per_kwh: float, tier: int, label: str, minutes: int = wire.UNTIL_CHANGED, *, in_seconds: int = 0
    ) -> int:
        start = self.now + in_seconds
        price = Price(id=self._new_id(), start=start, minutes=minutes, per_kwh=per_kwh, tier=tier, label=label)
        replaces_all = not in_seconds and minutes == wire.UNTIL_CHANGED
        self.prices = [price] if replaces_all else [*self.prices, price]
        self.command(PRICE, _PUBLISH, price.published(self.now))
        return price.id

    def publish_message(self, text: str, minutes: int = wire.UNTIL_CHANGED, *, wants_confirmation: bool = False) -> int:
        message = self.message = Message(
            id=self._new_id(), start=self.now, minutes=minutes, text=text, wants_confirmation=wants_confirmation
        )
        self.command(MESSAGING, _PUBLISH, message.published())
        return message.id

    def cancel_message(self) -> None:
        message, self.message = self.message, None
        if message:
            self.command(MESSAGING, _CANCEL, message.cancelled())

    def publish_readings(self) -> None:
        self.report(METERING, self._readings)

    def attributes(self, cluster: int) -> wire.Attributes:
        if cluster == TIME:
            return {0: (wire.UTC_TIME, self.now), 1: (wire.BITMAP_8, _CLOCK_IS_MASTER)}
        return {**self._readings, **_WATTS_AS_KILOWATTS} if cluster == METERING else {}

    def obey(self, cluster: int, command: int, payload: bytes, sequence: int) -> int | None:
        key = cluster, command
        if key == _REPORT_EVENT_STATUS:
            event_id, status = unpack_from("<IB", payload)
            self.statuses.append((event_id, status))
            self.on_status(status)
        elif key == _MESSAGE_CONFIRMATION:
            self.confirmations += unpack_from("<I", payload)
            self.on_confirmation()
        elif key != _PRICE_ACKNOWLEDGEMENT:
            if (answers := self._answers().get(key)) is None:
                return wire.UNSUPPORTED_COMMAND
            for answer in answers:
                self.command(cluster, _PUBLISH, answer, sequence)
            return None if answers else wire.NOT_FOUND
        return wire.SUCCESS

    def _answers(self) -> Mapping[tuple[int, int], list[bytes]]:
        now, message = self.now, self.message
        prices = [price for price in self.prices if not price.is_over(now)]
        return {
            _GET_SCHEDULED_EVENTS: [event.published() for event in self.events.values() if not event.is_over(now)],
            _GET_CURRENT_PRICE: [price.published(now) for price in prices if price.start <= now][-1:],
            _GET_SCHEDULED_PRICES: [price.published(now) for price in prices],
            _GET_LAST_MESSAGE: [message.published()] if message and not message.is_over(now) else [],
        }

    @property
    def _readings(self) -> wire.Attributes:
        return {
            0x0000: (wire.UNSIGNED_48, self.watt_hours_from_grid),
            0x0001: (wire.UNSIGNED_48, self.watt_hours_to_grid),
            0x0400: (wire.SIGNED_24, self.watts),
        }

    def _new_id(self) -> int:
        """Ids follow the clock, so that they go on rising after a restart."""
        self._last_id = max(self._last_id + 1, self.now * 4 % 2**32)
        return self._last_id
