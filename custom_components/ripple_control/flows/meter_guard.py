"""The supply guard's limits."""

from collections.abc import Mapping
from dataclasses import replace

from homeassistant.const import Platform, UnitOfPower, UnitOfTime
from homeassistant.helpers.selector import (
    EntitySelector,
    EntitySelectorConfig,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from ..core.meter import ranges
from ..core.meter.orders import Groups
from ..core.meter.settings import EmergencyLimit, GuardSettings, MeterSettings, NormalLimit, Register
from ..core.stored import dump
from .load_meter import GROUPS
from .ranges import Setting, read_numbers, setting_fields
from .steps import Answers, Fields, Form, FormError, folded

_KILOWATTS = {"kilowatts": Setting(ranges.LIMIT_KILOWATTS, UnitOfPower.KILO_WATT, optional=True)}
_RECLOSE = {"reclose_minutes": Setting(ranges.RECLOSE_MINUTES, UnitOfTime.MINUTES)}
_NORMAL = _KILOWATTS | {"half_hours": Setting(ranges.LIMIT_HALF_HOURS)}
_EMERGENCY = _KILOWATTS | {"minutes": Setting(ranges.EMERGENCY_MINUTES, UnitOfTime.MINUTES)} | _RECLOSE
_GROUPS = {scope: GROUPS[scope] for scope in ("primary", "secondary")}
_SWITCH = EntitySelector(EntitySelectorConfig(domain=[Platform.SWITCH, "input_boolean"]))


def _loads_field(guard: GuardSettings, loads: Mapping[str, str]) -> Fields:
    """Until a limit is set, every load is offered as chosen."""
    chosen = [key for key in guard.loads if key in loads] if guard.sheds else list(loads)
    options = [SelectOptionDict(value=key, label=name) for key, name in loads.items()]
    selector = SelectSelector(SelectSelectorConfig(options=options, multiple=True, mode=SelectSelectorMode.DROPDOWN))
    return {vol.Optional("loads", description={"suggested_value": chosen}): selector} if loads else {}


def limits_form(guard: GuardSettings, loads: Mapping[str, str]) -> Form:
    """Return the questions about the normal limits."""
    to_grid: Fields = {
        **setting_fields(_NORMAL, dump(guard.to_grid)),
        vol.Optional("export_switch", description={"suggested_value": guard.export_switch}): _SWITCH,
    }
    fields: Fields = {
        **setting_fields(_NORMAL, dump(guard.from_grid)),
        **_loads_field(guard, loads),
        **setting_fields(_RECLOSE, dump(guard)),
        **folded("to_grid", to_grid, collapsed=not guard.to_grid.kilowatts),
    }
    return Form("limits", fields)


def read_limits(guard: GuardSettings, answers: Answers) -> GuardSettings:
    """Return the guard with its normal limits."""
    return replace(
        guard,
        loads=tuple(dict.fromkeys(answers.get("loads", ()))),
        from_grid=NormalLimit(**read_numbers(_NORMAL, answers)),
        to_grid=NormalLimit(**read_numbers(_NORMAL, answers["to_grid"])),
        export_switch=answers["to_grid"].get("export_switch"),
        **read_numbers(_RECLOSE, answers),
    )


def emergency_form(guard: GuardSettings, loads: Mapping[str, str]) -> Form:
    """Return the questions about the emergency limit."""
    fields: Fields = {
        **setting_fields(_EMERGENCY, dump(guard.emergency)),
        **_loads_field(guard, loads),
        **setting_fields(_GROUPS, dump(guard.emergency.groups)),
    }
    return Form("emergency", fields)


def read_emergency(guard: GuardSettings, answers: Answers) -> GuardSettings:
    """Return the guard with its emergency limit."""
    limit = EmergencyLimit(groups=Groups(**read_numbers(_GROUPS, answers)), **read_numbers(_EMERGENCY, answers))
    return replace(guard, loads=tuple(dict.fromkeys(answers.get("loads", ()))), emergency=limit)


def check_guard_has_sensors(meter: MeterSettings) -> None:
    """Refuse a limit that nothing measures."""
    if meter.guard.sheds and not meter.sensors.measures(Register.FROM_GRID):
        raise FormError("base", "limit_unmeasured")
    if meter.guard.to_grid.kilowatts and Register.TO_GRID not in meter.sensors.recorded:
        raise FormError("base", "export_unmeasured")
