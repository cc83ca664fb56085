"""A contact of the ripple receiver, read by an on/off entity or a voltage sensor."""

from datetime import datetime, timedelta

from homeassistant.const import UnitOfElectricPotential
from homeassistant.core import CoreState, HomeAssistant, State
from homeassistant.helpers import restore_state
from homeassistant.util.unit_conversion import ElectricPotentialConverter

from ..core.config import ContactConfig
from ..core.reports import Contact
from .source import Link
from .watcher import Watcher, measurement, on_or_off

DEBOUNCE = timedelta(seconds=2)


class ContactSource(Watcher[ContactConfig]):
    """A move that can turn a load off counts at once (guide 5.5). The other way, the contact must settle first."""

    def __init__(self, hass: HomeAssistant, config: ContactConfig, link: Link) -> None:
        super().__init__(hass, config, link)
        self._reading: Contact | None = None
        self._settling = self.timer(self._report)

    def repeat(self) -> None:
        if self._reading is None:
            super().repeat()
        elif not self._settling.running:
            self._report()

    def read(self, state: State | None) -> None:
        on, previous = self._position(state), self._reading
        if previous and previous.on == on:
            return
        self._reading = Contact(self.config.label, on, self._restored_from(state))
        self._settling.stop()
        channel = self.link.layout.known.get(self.config.label)
        if previous and channel and on is (not channel.kind.restricting_state):
            self._settling.start(DEBOUNCE)
        else:
            self._report()

    def _report(self) -> None:
        reading = self._reading or Contact(self.config.label, None)
        self.link.report(reading)
        if reading.on is None:
            self.unreadable(self.hass.states.get(self.config.entity))
        else:
            self.link.working()

    def _position(self, state: State | None) -> bool | None:
        config = self.config
        if config.threshold is None:
            return on_or_off(state, inverted=config.inverted)
        volts = measurement(state, ElectricPotentialConverter, UnitOfElectricPotential.VOLT)
        return None if volts is None else (volts >= config.threshold) != config.inverted

    def _restored_from(self, state: State | None) -> datetime | None:
        """Return when the state was saved, if it may only be what Home Assistant restored as it started."""
        if state is None or self.hass.state is CoreState.running:
            return None
        saved = restore_state.async_get(self.hass).last_states.get(state.entity_id)
        return saved.last_seen if saved and saved.state.state == state.state else None
