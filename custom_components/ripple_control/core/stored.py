"""Frozen dataclasses to and from JSON values, by their type annotations.

Reading is strict, so that a damaged store is noticed rather than believed. A missing key takes its default and an
unknown key is passed over, so adding a field needs no migration.
"""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime, time
from decimal import Decimal
from enum import Enum
from functools import cache
from math import isfinite
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

_T = TypeVar("_T")

_YEARS = range(1500, 2500)
"""Wider than any clock can be wrong, but a time in it can be moved by its whole width without overflowing."""


class StoredDataError(ValueError):
    """Stored data does not have the shape of its type."""


def dump(value: Any) -> Any:  # noqa: ANN401
    """Return the value as JSON values."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, datetime | time | Decimal):
        return str(value) if isinstance(value, Decimal) else value.isoformat()
    if isinstance(value, tuple):
        return [dump(item) for item in value]
    if isinstance(value, Mapping):
        return {key: dump(item) for key, item in value.items()}
    if is_dataclass(value):
        return {field.name: dump(getattr(value, field.name)) for field in fields(value)}
    return value


def load(kind: type[_T], data: object) -> _T:
    """Return the data as an instance of `kind`."""
    try:
        return cast("_T", _load(kind, data))
    except (TypeError, ValueError, ArithmeticError) as error:
        raise StoredDataError(str(error)) from error


def _load(kind: Any, data: object) -> object:  # noqa: ANN401
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        (present,) = set(arguments) - {NoneType}
        return None if data is None else _load(present, data)
    if origin is tuple:
        return tuple(_load(arguments[0], item) for item in _expect(list, data))
    if origin is Mapping:
        return {key: _load(arguments[1], item) for key, item in _expect(Mapping, data).items()}
    if is_dataclass(kind):
        return _load_fields(cast("type", kind), _expect(Mapping, data))
    return _load_scalar(kind, data)


def _load_fields(kind: type, data: Mapping[str, object]) -> object:
    return kind(**{name: _load(hint, data[name]) for name, hint in _field_types(kind).items() if name in data})


def _load_scalar(kind: type, data: object) -> object:
    if issubclass(kind, datetime):
        return _instant(_expect(str, data))
    if kind is time:
        return _time_of_day(_expect(str, data))
    if kind is Decimal:
        return _finite(Decimal(_expect(str, data)))
    if issubclass(kind, Enum):
        return kind(data)
    if kind is float:
        return _finite(float(data) if type(data) is int else _expect(float, data))
    return _expect(kind, data)


def _instant(text: str) -> datetime:
    instant = datetime.fromisoformat(text)
    if instant.tzinfo is None:
        message = f"{text} has no time zone"
        raise ValueError(message)
    if instant.year not in _YEARS:
        message = f"{text} is centuries away"
        raise ValueError(message)
    return instant


def _time_of_day(text: str) -> time:
    clock = time.fromisoformat(text)
    if clock.tzinfo is not None:
        message = f"{text} has a time zone"
        raise ValueError(message)
    return clock


def _finite(number: float | Decimal) -> float | Decimal:
    if not isfinite(number):
        message = f"{number} is not a finite number"
        raise ValueError(message)
    return number


def _expect(kind: type, data: object) -> Any:  # noqa: ANN401
    if not isinstance(data, kind):
        message = f"expected {kind.__name__}, found {type(data).__name__}"
        raise TypeError(message)
    return data


@cache
def _field_types(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind)}
