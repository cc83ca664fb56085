"""Ripple telegrams: Telenerg and Decabit."""
