"""Ripple Control."""
