"""Look for input whose cost grows faster than its length: `python -m tests.fuzz.growth NAME SECONDS`."""

from importlib import import_module
from pathlib import Path
from random import Random
import sys
from time import monotonic, process_time

from .target import mutated, tokens_of

_LENGTHS = (4_000, 16_000, 64_000)
_SUSPECT_RATIO = 9
"""Four times the input takes 4 times as long if the cost is linear, and 16 if it is quadratic."""
_TOO_SHORT_TO_JUDGE = 0.01


def main(name, seconds):
    target, rng = import_module(f".targets.{name}", __package__).TARGET, Random()
    tried, end = 0, monotonic() + float(seconds)
    while monotonic() < end:
        tokens = tokens_of(mutated(target, rng.choice(target.seeds), rng)) or [b" "]
        start = rng.randrange(len(tokens))
        stop = start + rng.choice((1, 1, 1, 2, 3, rng.randint(1, 100)))
        head, piece, tail = (b"".join(part) for part in (tokens[:start], tokens[start:stop], tokens[stop:]))
        inputs = [head + piece * (length // len(piece)) + tail for length in _LENGTHS]
        if len(piece) < _LENGTHS[0] / 10 and _outgrows(target, inputs) and _outgrows(target, inputs):
            Path(".fuzz").mkdir(exist_ok=True)
            Path(".fuzz", f"{name}-growth").write_bytes(inputs[-1])
            sys.exit(f"{name}: the cost outgrows the input when {piece!r} repeats after {head[-60:]!r}")
        tried += 1
    sys.stdout.write(f"{name}: the cost kept in step with {tried} long inputs\n")


def _outgrows(target, inputs):
    last = 0
    for data in inputs:
        began = process_time()
        target.read(data)
        cost = process_time() - began
        if last and (cost < _TOO_SHORT_TO_JUDGE or cost < _SUSPECT_RATIO * last):
            return False
        last = cost
    return True


if __name__ == "__main__":
    main(*sys.argv[1:])
