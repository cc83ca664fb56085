"""How the network and the heater are serving a household, and why its water may be cold."""
