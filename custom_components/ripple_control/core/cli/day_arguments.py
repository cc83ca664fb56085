"""Readers for the arguments that give a year, a date or a number of days."""

from argparse import ArgumentTypeError
from contextlib import suppress
from datetime import date
import re

from ..errors import excerpt

_YEARS = range(1970, 2200)
_DAYS = range(1, 3661)
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")


def read_date(text: str) -> date:
    """A date, with its year first."""
    with suppress(ValueError):
        match = _YEAR_FIRST.fullmatch(text.strip())
        day = date(*map(int, match.groups())) if match else date.fromisoformat(text)
        if day.year in _YEARS:
            return day
    message = f'"{excerpt(text)}" is not a date like 2027-04-03, in the years {_YEARS[0]} to {_YEARS[-1]}'
    raise ArgumentTypeError(message)


def read_days(text: str) -> int:
    """A number of days, up to ten years."""
    return _whole_number(text, _DAYS)


def read_year(text: str) -> int:
    """A year."""
    return _whole_number(text, _YEARS)


def _whole_number(text: str, allowed: range) -> int:
    with suppress(ValueError):
        if (number := int(text)) in allowed:
            return number
    message = f'"{excerpt(text)}" is not a whole number from {allowed[0]} to {allowed[-1]}'
    raise ArgumentTypeError(message)
