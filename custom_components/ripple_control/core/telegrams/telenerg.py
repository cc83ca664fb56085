"""Orion's Telenerg code (guide 6.1): a start pulse, 16 positions that select receivers, and 17 on/off pairs.

Times are in seconds. Position p begins `PULSE_BEGINS + p` after the start pulse does.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Final

from .address import TelenergAddress

START_LENGTH: Final = 1.65
PULSE_BEGINS: Final = 1.25
PULSE_ENDS: Final = PULSE_BEGINS + 0.4
RESTART_BEGINS: Final = PULSE_ENDS + 0.1
RESTART_ENDS: Final = RESTART_BEGINS + START_LENGTH

LAST_PRESELECTION: Final = 16
LAST_POSITION: Final = 50
MASTER: Final = 9
DIRECT_COMMANDS: Final = range(10, 26)

# As the guide prints them: + is a pulse, - is none, and 0 is not considered.
FUNCTIONS: Final = {0: "++--", 1: "+-+-", 2: "+--+", 3: "-++-", 4: "-+-+"}
LOAD_TYPES: Final = {1: "+0+-0-", 2: "+00-+-", 3: "+-+00-", 4: "+-+-00", 5: "+-00+-", 6: "+-0-+0"}
_AREA_A = "+0+-0-"

# What to send so that one load type answers, and no other.
_LOAD_TYPE_ALONE = {1: "+++---", 2: "++--+-", 3: "+-++--", 4: "+-+--+", 5: "+--++-", 6: "+---++"}
_AREA_A_ALONE = "+-+-+-"


@dataclass(frozen=True, slots=True)
class Preselection:
    """The receivers that a telegram speaks to."""

    function: int
    load_types: frozenset[int]
    area_a: bool

    def selects(self, address: TelenergAddress) -> bool:
        return self.area_a and address.function == self.function and address.load_type in self.load_types


def read_preselection(pulses: Collection[int]) -> Preselection | None:
    """Read positions 1 to 16, or give None when they name no function, no load type or no area."""
    marks = "".join("+" if position in pulses else "-" for position in range(1, LAST_PRESELECTION + 1))
    function_marks, load_type_marks, area_marks = marks[:4], marks[4:10], marks[10:]
    function = next((number for number, pattern in FUNCTIONS.items() if pattern == function_marks), None)
    load_types = frozenset(number for number, pattern in LOAD_TYPES.items() if _matches(pattern, load_type_marks))
    # The guide gives no pattern for the other areas, so any pulse may be one of them.
    if function is None or not load_types or "+" not in area_marks:
        return None
    return Preselection(function, load_types, _matches(_AREA_A, area_marks))


def preselection_pulses(function: int, load_type: int) -> list[int]:
    """The positions that select one function and load type in area A."""
    marks = FUNCTIONS[function] + _LOAD_TYPE_ALONE[load_type] + _AREA_A_ALONE
    return [position for position, mark in enumerate(marks, 1) if mark == "+"]


def position_of(command: int, on: bool) -> int:
    """The position of a command's on or off pulse. The guide's "48 49" for command 24 is a misprint."""
    return LAST_PRESELECTION + 2 * (command - MASTER) + (1 if on else 2)


def _matches(pattern: str, marks: str) -> bool:
    return all(wanted in {"0", mark} for wanted, mark in zip(pattern, marks, strict=True))
