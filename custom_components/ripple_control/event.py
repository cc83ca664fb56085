"""The telegrams and commands that a site hears."""

from collections.abc import Iterator

from homeassistant.components.event import EventEntity, EventEntityDescription
from homeassistant.const import STATE_OFF, STATE_ON, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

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
            self._trigger_event("command", {"commands": [_described(heard)]})
        else:
            commands = [_described(command) for command in heard.commands]
            self._trigger_event(
                "telegram", {"commands": commands, "system": heard.system, "pulses": list(heard.pulses)}
            )
        self.async_write_ha_state()


def _described(command: Command) -> dict[str, str]:
    return {"label": command.label, "state": STATE_ON if command.on else STATE_OFF}
