from homeassistant.data_entry_flow import InvalidData
import pytest

from tests.meter.house import POWER, RULES, step

# Appendix A: the form, its section, the setting, its least, its most and its step.
RANGES = [
    ("limits", None, "kilowatts", 0.5, 99, 0.5),
    ("limits", None, "half_hours", 1, 10, 1),
    ("limits", None, "reclose_minutes", 1, 60, 1),
    ("limits", "to_grid", "kilowatts", 0.5, 99, 0.5),
    ("limits", "to_grid", "half_hours", 1, 10, 1),
    ("emergency", None, "kilowatts", 0.5, 99, 0.5),
    ("emergency", None, "minutes", 0, 60, 1),
    ("emergency", None, "reclose_minutes", 1, 60, 1),
    ("emergency", None, "primary", 1, 20, 1),
    ("emergency", None, "secondary", 1, 200, 1),
    ("quality", "more", "under_percent", 5, 20, 1),
    ("quality", "more", "over_percent", 5, 20, 1),
    ("quality", "more", "seconds", 1, 60, 1),
]


@pytest.mark.parametrize("setting", RANGES, ids=str)
async def test_each_range(home, setting):
    form, section, name, least, most, size = setting

    def answers(value):
        return step(form, **({section: {name: value}} if section else {name: value}))

    await home.set_up()
    await home.add("meter", *step("sensors", power=POWER))
    for value in (least, most):
        await home.change(RULES, *answers(value))
    for value in (least - size, most + size):
        with pytest.raises(InvalidData):
            await home.change_flow(RULES, *answers(value))
    assert (await home.change_flow(RULES, *answers(least + size / 2)))["errors"] == {"base": "off_step"}


async def test_a_limit_asks_for_its_sensor_first_and_keeps_it(home):
    await home.set_up()
    _, sensors = step("sensors", from_grid="sensor.a")
    menu, limits = step("limits", kilowatts=5)
    await home.add("meter", menu, sensors, limits)
    for answers, error in [
        (step("sensors"), "limit_unmeasured"),
        (step("sensors", from_grid="sensor.a", to_grid="sensor.a"), "sensor_twice"),
        (step("limits", to_grid={"kilowatts": 5}), "export_unmeasured"),
        (step("quality", voltages=[f"sensor.l{phase}" for phase in range(4)]), "too_many_phases"),
    ]:
        assert list((await home.change_flow(RULES, *answers))["errors"].values()) == [error]
    assert (await home.part_flow("meter"))["reason"] == "meter_added"
