"""A simulated house with a hot water cylinder, run by the real core."""
