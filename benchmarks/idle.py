"""What an idle site does in three minutes, beside a stock automation that looks once a minute."""

import asyncio
from collections import Counter, defaultdict
import sys
from time import monotonic
from types import FrameType
from typing import Any

from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import Event, callback
from homeassistant.helpers import entity_registry as er

from .rig import Rig, relay, run
from .table import print_head, print_row

MINUTES = 3
_CODE = {"ripple_control": "custom_components/ripple_control/", "automation": "components/automation/"}


async def _benchmark(rig: Rig) -> None:
    hass = rig.hass
    await asyncio.sleep(65)  # set-up's last lazy save
    writes: Counter[str] = Counter()
    seconds_awake: defaultdict[str, set[int]] = defaultdict(set)

    @callback
    def written(event: Event[Any]) -> None:
        if entity := er.async_get(hass).async_get(event.data["entity_id"]):
            writes[entity.platform] += 1

    @callback
    def everything(_data: object) -> bool:
        return True

    def watch(frame: FrameType, _event: str, _argument: object) -> None:
        for name, folder in _CODE.items():
            if folder in frame.f_code.co_filename:
                seconds_awake[name].add(int(monotonic()))

    hass.bus.async_listen(EVENT_STATE_CHANGED, written)
    hass.bus.async_listen(EVENT_STATE_REPORTED, written, everything)
    sys.setprofile(watch)
    await asyncio.sleep(MINUTES * 60)
    sys.setprofile(None)
    print_head("", "times woken", "states written")
    for name in _CODE:
        print_row(name, len(seconds_awake[name]), writes[name])


if __name__ == "__main__":
    every_minute = {
        "id": "every_minute",
        "triggers": {"trigger": "time_pattern", "minutes": "*"},
        "actions": {"action": "input_boolean.turn_off", "target": {"entity_id": relay("stock", 0)}},
    }
    run(_benchmark, [every_minute])
