"""Unmetered lighting: when lamps burn, and the energy that they are billed for."""
