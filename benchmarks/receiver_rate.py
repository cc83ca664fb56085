"""The share of made telegrams that the receiver decodes, against level and noise, and under each trouble."""

import numpy as np

from custom_components.ripple_control.core.receiver.receiver import Receiver
from custom_components.ripple_control.core.reports import Telegram

from .table import print_head, print_row
from .traffic import CARRIERS, CONDITIONS, WORST_HARMONICS, Conditions, schedule, score, waveform

RATE = 1000
SECONDS = 2 * 3600
LEVELS = (0.25, 0.35, 0.45, 0.55, 1.0, 1.75)
NOISES = (0.01, 0.02, 0.03, 0.04, 0.06, 0.1)


def _cell(level: float, conditions: Conditions) -> tuple[str, int]:
    rng = np.random.default_rng(1)
    sent = {system: schedule(system, SECONDS, (level, level), conditions, rng) for system in CARRIERS}
    receiver = Receiver(RATE, {})
    samples = waveform([each for some in sent.values() for each in some], SECONDS, RATE, conditions, rng)
    reports = [report for block in np.array_split(samples, 100) for report in receiver.feed(block)] + receiver.finish()
    heard = [(each.system, each.time, each.pulses) for each in reports if isinstance(each, Telegram)]
    scores = [score(some, [each for each in heard if each[0] == system]) for system, some in sent.items()]
    shares = (100 * right // len(some) for (right, _), some in zip(scores, sent.values(), strict=True))
    return " / ".join(map(str, shares)), sum(wrong for _, wrong in scores)


def _table(heading: str, rows: dict[str, Conditions]) -> None:
    print_head(heading, *(f"{level} %" for level in LEVELS), "wrong")
    for name, conditions in rows.items():
        cells = [_cell(level, conditions) for level in LEVELS]
        print_row(name, *(shares for shares, _ in cells), sum(wrong for _, wrong in cells))


if __name__ == "__main__":
    _table("noise", {str(noise): Conditions(harmonics=WORST_HARMONICS, noise=noise) for noise in NOISES})
    _table("trouble", CONDITIONS)
