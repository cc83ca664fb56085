"""Libraries that only some options need."""

from importlib.util import find_spec

from ..errors import InputError


def require_extra(option: str, package: str, extra: str) -> None:
    """Refuse an option whose library is not installed."""
    if find_spec(package) is None:
        template = '{option} needs the "{extra}" extra: pip install ".[{extra}]"'
        raise InputError("extra_missing", template, option=option, extra=extra)
