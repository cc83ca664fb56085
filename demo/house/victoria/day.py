"""What the network can do, and a day of it."""

from collections.abc import Callable, Mapping

from custom_components.ripple_control.const import DOMAIN

from ..house import Scene
from .portal import EMERGENCY, Portal

_VOLUNTARY = 4


def publish_usual_price(portal: Portal) -> None:
    """It stands until it is changed, and replaces any that were to come."""
    portal.publish_price(0.22, 1, "Off-peak")


def _announce_peak(portal: Portal) -> None:
    portal.publish_price(0.38, 2, "Peak", 1, in_seconds=20)


def _send_message(portal: Portal) -> None:
    portal.publish_message("A hot afternoon is forecast. Please use less power.", 10, wants_confirmation=True)


SIGNALS: Mapping[str, Callable[[Portal], object]] = {
    "Start an emergency": lambda portal: portal.publish_event(EMERGENCY, 60),
    "End the emergency": lambda portal: _cancel(portal, EMERGENCY),
    "Start a voluntary event": lambda portal: portal.publish_event(_VOLUNTARY, 30),
    "End the voluntary event": lambda portal: _cancel(portal, _VOLUNTARY),
    "Announce a peak price": _announce_peak,
    "Start a critical peak": lambda portal: portal.publish_price(1.5, 4, "CriticalPeak", 30),
    "End the critical peak": publish_usual_price,
    "Send a message": _send_message,
    "Withdraw the message": Portal.cancel_message,
}


_HEATER = {"entity_id": "water_heater.hot_water"}
_GROUP = {"scope": "primary", "group": 1}

ACTIONS: Mapping[str, tuple[str, str, dict[str, object]]] = {
    "Override on": (DOMAIN, "override", {"state": "on", "minutes": 60, **_GROUP, **_HEATER}),
    "Override off": (DOMAIN, "override", {"state": "off", "minutes": 60, **_GROUP, **_HEATER}),
    "End the override": (DOMAIN, "override", {"minutes": 0, **_GROUP, **_HEATER}),
    "Activate the emergency limit": (DOMAIN, "emergency_limit", {"state": "on", **_GROUP}),
    "Lift the emergency limit": (DOMAIN, "emergency_limit", {"state": "off", **_GROUP}),
}


def _cancel(portal: Portal, criticality: int) -> None:
    """The portal forgets its events when the demo stops, though the house does not."""
    if not portal.events:
        portal.cancel_all_events()
    for event in [event for event in portal.events.values() if event.criticality == criticality]:
        portal.cancel_event(event.id)


_CALM = (
    "End the emergency",
    "End the voluntary event",
    "End the critical peak",
    "Withdraw the message",
    "End the override",
    "Lift the emergency limit",
    "Unplug the car",
    "Restore the voltage",
)

SCENES = (
    Scene("Morning. The meter announces a peak price.", (*_CALM, "Announce a peak price", "Take a shower"), 10),
    Scene("The network asks for less load. The house takes part.", ("Start a voluntary event",), 15),
    Scene("The water ran out, so someone presses the wall button. The boost opts out, and says so.", (), 15),
    Scene("A grid emergency. It ends the boost.", ("End the voluntary event", "Start an emergency"), 10),
    Scene("Someone presses the button again, and is refused.", (), 15),
    Scene("The emergency is over. The boost does not come back.", ("End the emergency",), 20),
    Scene("The network sends a message. Confirm it, and the meter is told.", ("Send a message",), 15),
    Scene("A hot afternoon brings a critical peak price.", ("Start a critical peak",), 15),
    Scene(
        "The distributor switches its group 1 on, whatever the programme says.",
        ("End the critical peak", "Override on"),
        15,
    ),
    Scene("The voltage sags. That is logged, and switches nothing.", ("Let the voltage sag",), 15),
    Scene(
        "The network limits the house to 5 kW, and the car is plugged in. The heater is shed.",
        ("Restore the voltage", "Activate the emergency limit", "Charge the car"),
        35,
    ),
    Scene("The car is unplugged. The heater comes back once its minute is up.", ("Unplug the car",), 40),
    Scene(
        "The distributor switches group 1 off. A boost would be refused.",
        ("Lift the emergency limit", "Override off"),
        15,
    ),
    Scene("All is quiet. Try a boost, and an emergency of your own.", ("End the override",), 65),
)
