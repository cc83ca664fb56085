"""The one shape of a parser under test, and the damage that is done to its input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
import re

_TOKEN = re.compile(rb"[A-Za-z_]+|[0-9]+|.", re.DOTALL)
_BEFORE_A_VALUE = {b">", b'"', b",", b" "}
_ODD_NUMBERS = [b"0", b"-1", b"0001", b"9999", b"65535", b"4294967295", b"9" * 20, b"9" * 5000, b"1e300", b"1e999"]
_ODD_TEXTS = [each.encode() for each in ("NaN", "Infinity", "²", "٣", "İ", "ß", "\ufdfa", "\xa0", "\u2028", "\ufeff")]
_ODD_BYTES = [b"", b"\0", b"\0\0\0\0", b"\xff", b"\xff\xff", b"\xff\xff\xff\xff", b"\x80", b"\x1b", b"\n", b'"', b"{"]


@dataclass(frozen=True)
class Target:
    """`read` parses bytes and uses the result as the product does. Any exception from it is a fault."""

    read: Callable[[bytes], bool]
    """Whether the input was accepted."""
    seeds: Sequence[bytes]
    """Inputs that are accepted."""
    longest: int = 4096


def tokens_of(data):
    return _TOKEN.findall(data)


def mutated(target, data, rng):
    """Change a few words or numbers, and keep the structure round them."""
    tokens = tokens_of(data) or [b""]
    for _ in range(rng.choice((1, 1, 2, 4))):
        at = rng.randrange(len(tokens))
        other = tokens_of(rng.choice(target.seeds))
        start = rng.randrange(len(other))
        number = rng.choice([index for index, token in enumerate(tokens) if token.isdigit()] or [at])
        match rng.randrange(8):
            case 0:
                tokens[number] = rng.choice(_ODD_NUMBERS)
            case 1:
                tokens[at] = rng.choice(_ODD_TEXTS + _ODD_BYTES)
            case 2:
                tokens[at] = rng.randbytes(len(tokens[at]))
            case 3:
                tokens[at] = other[start]
            case 4:
                tokens[at:at] = other[start : start + rng.randint(1, 30)]
            case 5:
                tokens[at : at + rng.randint(1, 30)] = [b""]
            case 6:
                tokens[number] = b"%d" % rng.randrange(10 ** min(len(tokens[number]), 20))
            case 7:
                values = [index for index in range(1, len(tokens)) if tokens[index - 1] in _BEFORE_A_VALUE]
                tokens[rng.choice(values or [at])] = rng.choice([*_ODD_NUMBERS, *_ODD_TEXTS, other[start]])
    return b"".join(tokens)
