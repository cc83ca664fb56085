"""Each timetabled channel's on periods."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from homeassistant.components.calendar import CalendarEntity, CalendarEntityDescription, CalendarEvent
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .entity import ChannelEntity, RippleEntity, keep_entities
from .site import RippleConfigEntry, Site

PARALLEL_UPDATES = 0

TIMETABLE = CalendarEntityDescription(key="timetable")
_EVERY_TIMETABLE_REPEATS_WITHIN = timedelta(days=8)


async def async_setup_entry(
    _hass: HomeAssistant, entry: RippleConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Set up the site's calendars."""
    keep_entities(entry.runtime_data, Platform.CALENDAR, async_add_entities, _entities)


def _entities(site: Site) -> Iterator[RippleEntity]:
    for signal in site.herald.shown_signals:
        if site.layout.has_timetable(signal.channel.label):
            yield TimetableCalendar(site, signal.channel, TIMETABLE)


class TimetableCalendar(ChannelEntity, CalendarEntity):
    """A prediction: what the channel really does is its binary sensor's to say."""

    @property
    def event(self) -> CalendarEvent | None:
        now = dt_util.utcnow()
        return next(self._events(now, now + _EVERY_TIMETABLE_REPEATS_WITHIN), None)

    async def async_get_events(
        self, _hass: HomeAssistant, start_date: datetime, end_date: datetime
    ) -> list[CalendarEvent]:
        return list(self._events(start_date, end_date))

    def _events(self, start: datetime, end: datetime) -> Iterator[CalendarEvent]:
        channel = self.signal.channel
        for period in channel.timetable.periods(start, end) if channel.timetable else ():
            yield CalendarEvent(dt_util.as_local(period.on), dt_util.as_local(period.off), channel.title)
