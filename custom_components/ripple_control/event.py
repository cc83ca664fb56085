"""The telegrams and commands that a site hears."""

from collections.abc import Iterator

from homeassistant.components.event import EventEntity, EventEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .attributes import command_attributes, telegram_attributes
from .core.reports import Command, Telegram
from .entity import RippleEntity, SiteEntity, keep_entities
from .site import RippleConfigEntry, Site

PARALLEL_UPDATES = 0

TELEGRAM = EventEntityDescription(key="telegram", event_types=["telegram", "command"])


async def async_setup_entry(
    _hass: HomeAssistant, entry: RippleConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the site's event entity."""
    keep_entities(entry.runtime_data, Platform.EVENT, async_add_entities, _entities)


def _entities(site: Site) -> Iterator[RippleEntity]:
    if site.herald.shows_telegrams:
        yield TelegramEvent(site, TELEGRAM)


class TelegramEvent(SiteEntity, EventEntity):
    """Fires for all that is heard, also on channels that the site does not follow."""

    async def async_added_to_hass(self) -> None:
        self.async_on_remove(async_dispatcher_connect(self.hass, self.site.herald.heard_signal, self._heard))

    @callback
    def _heard(self, heard: Command | Telegram) -> None:
        if isinstance(heard, Command):
            self._trigger_event("command", {"commands": [command_attributes(heard)]})
        else:
            self._trigger_event("telegram", telegram_attributes(heard))
        self.async_write_ha_state()
