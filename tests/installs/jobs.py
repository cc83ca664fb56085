"""What every install must be able to do."""

import re

RELAY = "input_boolean.heater_relay"
BOOST = "switch.hot_water_boost"


def boost_until_an_emergency(server, start_an_emergency):
    """At night the heater would be on anyway, so it is held off first."""
    server.do("water_heater.turn_off", entity_id="water_heater.hot_water")
    server.wait_for(RELAY, "off")

    server.do("ripple_control.boost", entity_id="water_heater.hot_water")
    server.wait_for(RELAY, "on")
    assert server.state(BOOST) == "on"

    start_an_emergency()
    server.wait_for(RELAY, "off")
    server.wait_for(BOOST, "off")
    assert server.state("sensor.hot_water_status") == "emergency"
    assert server.call("ripple_control.boost", entity_id="water_heater.hot_water")[0] == 400


def load_the_card(server, integration):
    """Follow its imports from the resource that a dashboard is given."""
    server.wait_until(lambda: server.ask("lovelace/resources"), "the card is not a resource")
    (resource,) = server.ask("lovelace/resources")
    folder, _, first = resource["url"].rpartition("/")
    served, wanted = {}, {first}
    while wanted:
        name = wanted.pop()
        kind, served[name] = server.fetch(f"{folder}/{name}")
        assert kind == "text/javascript"
        wanted |= set(re.findall(r'"\./(\w+\.js)"', served[name].decode())) - served.keys()

    assert resource["type"] == "module"
    assert served == {path.name: path.read_bytes() for path in (integration / "frontend" / "card").iterdir()}
