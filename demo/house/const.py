"""The house's channels and entities."""

DOMAIN = "ripple_demo"

HEATER = "11 A 13"
METER = "35 A 11"
EMERGENCY = "03 A 11"
PEAK_PERIOD = "21 A 10"

RELAY = "input_boolean.heater_relay"
WALL_BUTTON = "input_button.wall_button"
