"""The entities that every house has."""

DOMAIN = "ripple_demo"

RELAY = "input_boolean.heater_relay"
WALL_BUTTON = "input_button.wall_button"
