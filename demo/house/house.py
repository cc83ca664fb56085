"""What every house is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from homeassistant.components.sensor import SensorEntity


@dataclass(frozen=True)
class Scene:
    """Signals from the network, or with none a press of the wall button, and then a wait."""

    story: str
    signals: tuple[str, ...]
    seconds: float


class House(ABC):
    """A household, and the network that it is on."""

    signals: Sequence[str]
    """What the network can send. Each has a button."""
    signal_icon: str
    scenes: Sequence[Scene]
    sensors: Sequence[SensorEntity] = ()
    """What the network's side shows."""

    @abstractmethod
    async def async_move_in(self) -> None:
        """Set the site up, unless an earlier run did, and wait until its source hears the network."""

    @abstractmethod
    async def async_signal(self, name: str) -> None: ...

    @abstractmethod
    async def async_stop(self) -> None: ...
