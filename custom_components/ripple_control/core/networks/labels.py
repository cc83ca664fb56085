"""Labels in their one written form: `11 A 13` for Telenerg, and `104 20` or `52` for Decabit."""

from collections.abc import Collection
import re

from ..telegrams.address import Address, DecabitAddress, System, TelenergAddress
from ..telegrams.decabit import word_of

_TELENERG = re.compile(r"([0-4])([1-6]) A (1[0-9]|2[0-5])")
_DECABIT = re.compile(r"(?:(10[0-9]|11[0-8]) )?([0-9]{2})")
_RANGE = re.compile(r"(?P<stem>.*?)(?P<first>[0-9]{1,3}) to (?P=stem)(?P<last>[0-9]{1,3})")


def address_of(label: str, systems: Collection[System]) -> Address | None:
    """The address that a label spells in one of these systems, if any (guide 6.1, 6.2)."""
    if System.TELENERG in systems and (match := _TELENERG.fullmatch(label)):
        return TelenergAddress(*map(int, match.groups()))
    if System.DECABIT in systems and (match := _DECABIT.fullmatch(label)):
        master, command = match.groups()
        return DecabitAddress(word_of(int(command)), word_of(int(master)) if master else None)
    return None


def expand(text: str) -> list[str]:
    """The labels in a range such as `16 A 10 to 16 A 12`. Any other text is one label."""
    if not (match := _RANGE.fullmatch(text)):
        return [text]
    stem, first, last = match.groups()
    return [f"{stem}{number:0{len(first)}}" for number in range(int(first), int(last) + 1)]
