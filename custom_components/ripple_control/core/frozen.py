"""Changing a frozen dataclass."""

from dataclasses import replace
from typing import TypeVar

_T = TypeVar("_T")


def updated(state: _T, /, **changes: object) -> _T:
    """Return the state with the changes. If they change nothing it is the same object, and so needs no saving."""
    for name, value in changes.items():
        if getattr(state, name) != value:
            return replace(state, **changes)  # type: ignore[type-var]
    return state
