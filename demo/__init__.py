"""A real Home Assistant with a simulated house, for trying Ripple Control without hardware."""
