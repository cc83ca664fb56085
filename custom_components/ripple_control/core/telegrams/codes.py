"""Reads the code that a user types for a channel of their own."""

import re

from ..errors import InputError, excerpt
from . import decabit, telenerg
from .address import Address, DecabitAddress, TelenergAddress

# The older areas switch with A (guide, Appendix C).
_TELENERG = re.compile(r"([0-9])([0-9])[ /-]*[A-FHJK][ /-]*([0-9]{2})", re.IGNORECASE | re.ASCII)
_NUMBERS = re.compile(r"(?:(?P<master>1[0-9]{2})[ /-]+)?(?P<own>[0-9]{1,3})")
_RAW = re.compile(r"(?P<own>[01]{10}|[+-]{10})(?: (?P<master>[01]{10}|[+-]{10}|[0-9]{1,3}))?")


def parse_address(text: str) -> Address:
    """Read `11 A 13`, `20`, `104 20`, or a raw Decabit on word with an optional master after it."""
    code = " ".join(text.split())
    address: Address | None = None
    if match := _TELENERG.fullmatch(code):
        address = _telenerg_address(int(match[1]), int(match[2]), int(match[3]))
    elif match := _NUMBERS.fullmatch(code) or _RAW.fullmatch(code):
        address = _decabit_address(match["own"], match["master"])
    if address is None:
        raise InputError("code_unreadable", '"{code}" is no Telenerg or Decabit code', code=excerpt(code))
    return address


def _telenerg_address(function: int, load_type: int, command: int) -> TelenergAddress | None:
    if function in telenerg.FUNCTIONS and load_type in telenerg.LOAD_TYPES and command in telenerg.DIRECT_COMMANDS:
        return TelenergAddress(function, load_type, command)
    return None


def _decabit_address(own: str, master: str | None) -> DecabitAddress | None:
    word = _word(own)
    if word is None:
        return None
    if master is None:
        return DecabitAddress(word)
    master_word = _word(master)
    # A master that is the channel's own off word would make one telegram mean both on and off.
    if master_word is None or master_word.isdisjoint(word):
        return None
    return DecabitAddress(word, master_word)


def _word(text: str) -> frozenset[int] | None:
    if len(text) != decabit.LAST_POSITION:
        return decabit.word_of(int(text)) if int(text) in decabit.NUMBERS else None
    word = frozenset(position for position, mark in enumerate(text, 1) if mark in "1+")
    return word if len(word) == decabit.PULSES_IN_WORD else None
