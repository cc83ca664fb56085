"""What a site's cylinders have learned and counted."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..core.cylinder.tank import StoredTank
from ..issues import Issues
from ..storage import CYLINDERS, SiteStore, UnreadableStoreError


@dataclass(frozen=True, slots=True)
class StoredCylinders:
    """By load id."""

    tanks: Mapping[str, StoredTank]


class Cylinders:
    """A site that has said nothing of its cylinders, and never been away, has no such store."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, issues: Issues) -> None:
        self._entry = entry
        self.store = SiteStore(hass, entry, CYLINDERS, StoredCylinders, issues)
        self.tanks: dict[str, StoredTank] = {}

    async def async_load(self) -> None:
        with suppress(UnreadableStoreError):
            if stored := await self.store.async_load():
                self.tanks = dict(stored.tanks)

    def save(self, load: str, tank: StoredTank) -> None:
        if self.tanks.get(load) != tank:
            self.tanks = {key: each for key, each in self.tanks.items() if key in self._entry.subentries} | {load: tank}
            self.store.open(lambda: StoredCylinders(self.tanks))
            self.store.save()
