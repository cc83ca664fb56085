"""A short, seeded pass over every parser. `scripts/fuzz` makes the long one."""

from importlib import import_module
from random import Random

import pytest

from .target import mutated
from .targets import NAMES


@pytest.mark.parametrize("name", NAMES)
def test_good_input_is_accepted_and_damaged_input_is_read_or_refused(name):
    target, rng = import_module(f".targets.{name}", __package__).TARGET, Random(0)
    assert [seed for seed in target.seeds if not target.read(seed)] == []
    accepted = {target.read(mutated(target, rng.choice(target.seeds), rng)) for _ in range(40)}
    assert accepted == {True, False}
