"""What a receiver listens for."""

from dataclasses import dataclass

from ..telegrams.address import System

MAINS_FREQUENCIES = (50, 60)
USUAL_MAINS = 50
LOWEST_CARRIER = 110
HIGHEST_CARRIER = 1600
LOWEST_RATE = 400
HIGHEST_RATE = 192_000


@dataclass(frozen=True, slots=True)
class Carrier:
    """A tone, in hertz, and the system whose pulses it carries."""

    system: System
    hertz: float


USUAL_CARRIERS = (Carrier(System.TELENERG, 175), Carrier(System.DECABIT, 317))
"""Orion's (guide 5.1)."""
