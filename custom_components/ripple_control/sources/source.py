"""What every source is, and what it may ask of the site."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Protocol

from homeassistant.core import HomeAssistant

from ..core.errors import InputError
from ..core.layout import Layout
from ..core.reports import Command, Report
from ..core.telegrams import Address
from ..timer import Timer


class Link(Protocol):
    """A source's way to its site."""

    addresses: Mapping[str, Address]

    @property
    def layout(self) -> Layout: ...

    def report(self, report: Report) -> None: ...

    def pass_on(self, command: Command) -> None:
        """Report a command that came already decoded, and so is part of no telegram."""

    def doubts(self, label: str) -> bool:
        """Whether the site set aside the position that this contact last reported."""

    def working(self) -> None: ...

    def lost(self, key: str, **details: str) -> None:
        """Say that it cannot hear, and why, by a key of the translations' `common` section."""

    def complain(self, error: InputError) -> None:
        """Say that some input was dropped."""


class Source[ConfigT](ABC):
    """Turns something outside into reports. It knows nothing of loads, and is started only once."""

    def __init__(self, hass: HomeAssistant, config: ConfigT, link: Link) -> None:
        self.hass = hass
        self.config = config
        self.link = link
        self._cleanups: list[Callable[[], object]] = []

    @abstractmethod
    def start(self) -> None:
        """Start listening, without waiting for anything."""

    def repeat(self) -> None:  # noqa: B027 - only a source with a standing state has anything to repeat
        """Report its present state again: the site may only now follow that channel."""

    def stop(self) -> None:
        while self._cleanups:
            self._cleanups.pop()()

    def on_stop(self, cleanup: Callable[[], object]) -> None:
        self._cleanups.append(cleanup)

    def timer(self, action: Callable[[], object]) -> Timer:
        timer = Timer(self.hass, action)
        self.on_stop(timer.stop)
        return timer
