"""The house's channels."""

HEATER = "11 A 13"
METER = "35 A 11"
EMERGENCY = "03 A 11"
PEAK_PERIOD = "21 A 10"
