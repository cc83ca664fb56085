import re

import psutil
import pytest

pytestmark = pytest.mark.timeout(240)

STATUS = "sensor.hot_water_status"


def test_an_emergency_from_the_portal_ends_a_boost(demo):
    demo.start("--house", "victoria", "--quiet")
    sockets = psutil.Process(demo.process.pid).net_connections("inet")
    assert [tuple(each.laddr) for each in sockets] == [("127.0.0.1", demo.port)]
    place = demo.request("config")[1]
    assert (place["time_zone"], place["currency"]) == ("Australia/Melbourne", "AUD")

    states = {each["entity_id"]: each["state"] for each in demo.request("states")[1]}
    house = demo.folder / "custom_components" / "ripple_demo"
    dashboard = (house / "cylinder.yaml").read_text() + (house / "victoria" / "dashboard.yaml").read_text()
    assert set(re.findall(r"(?:entity:|-) (\w+\.\w+)", dashboard)) <= states.keys()
    assert (states["sensor.smart_meter_health"], states["switch.play_a_day"]) == ("working", "off")
    assert (states["binary_sensor.victoria_emergency"], states["binary_sensor.victoria_critical_peak"]) == (
        "off",
        "off",
    )
    assert float(states["sensor.victoria_price"]) == 0.22

    demo.call("switch.turn_on", entity_id="switch.hot_water_boost")
    demo.wait_for("input_boolean.heater_relay", "on")
    demo.call("button.press", entity_id="button.start_an_emergency")
    demo.wait_for("sensor.last_heard_from_the_house", "Event: started")
    assert [demo.state(each) for each in (STATUS, "switch.hot_water_boost")] == ["emergency", "off"]
    demo.call("button.press", entity_id="button.start_a_critical_peak")
    demo.wait_for("binary_sensor.victoria_critical_peak", "on")

    demo.call("button.press", entity_id="button.end_the_emergency")
    demo.call("ripple_control.override", entity_id=STATUS, state="on", minutes=5, scope="tertiary", group=1)
    demo.wait_for(STATUS, "network_on")
    demo.call("button.press", entity_id="button.charge_the_car")
    demo.call("button.press", entity_id="button.activate_the_emergency_limit")
    demo.wait_for(STATUS, "supply_limit")
    demo.call("button.press", entity_id="button.end_the_override")
    demo.wait_until(lambda: "override_ended" in str(demo.request("logbook?entity=event.victoria_log")[1]))

    assert demo.end(kill=False) == 0
    assert demo.complaints() == []
    assert "holds the victoria house" in demo.refusal()


def test_a_folder_from_before_there_was_a_choice_is_orions(demo):
    (demo.folder / ".storage").mkdir(parents=True)
    (demo.folder / ".ripple-control-demo").touch()
    assert "holds the orion house" in demo.refusal("--house", "victoria")
