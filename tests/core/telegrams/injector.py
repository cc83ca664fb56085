"""An injector written from section 6 of the guide. It shares nothing with the product's encoder."""

from itertools import cycle, pairwise

from hypothesis import settings, strategies as st

from custom_components.ripple_control.core.reports import Command, Telegram

JITTER = 0.06
RATES = (0.94, 1.06)

quick = settings(derandomize=True, deadline=None, database=None, max_examples=150)
rates = st.sampled_from(RATES) | st.floats(*RATES)
jitters = st.lists(st.sampled_from([-JITTER, JITTER]) | st.floats(-JITTER, JITTER), min_size=7, max_size=31)


def positions(marks):
    return tuple(position for position, mark in enumerate(marks.replace(" ", ""), 1) if mark == "+")


def position_begins(position, start=0):
    return start + 1.65 + 0.6 + (position - 1)


def restart_in(position, start=0):
    return position_begins(position, start) + 0.4 + 0.1


def telenerg(pulses, start=0):
    """The times that the tone is on, as pairs."""
    return [(start, start + 1.65)] + [(position_begins(p, start), position_begins(p, start) + 0.4) for p in pulses]


def decabit(pulses, start=0):
    return joined([(start + 0.6 * slot, start + 0.6 * (slot + 1)) for slot in (0, *pulses)])


def joined(tones, gap=1e-6):
    """Run together the tones that touch or overlap."""
    runs = []
    for rise, fall in sorted(tones):
        if runs and rise - runs[-1][1] < gap:
            runs[-1] = (runs[-1][0], max(fall, runs[-1][1]))
        else:
            runs.append((rise, fall))
    return runs


def heard(tones, rate=1, jitter=(0,)):
    """The edges that a detector gives, with each moved by the next of the errors."""
    errors = cycle(jitter)
    moved = joined([(rise * rate + next(errors), fall * rate + next(errors)) for rise, fall in tones])
    return [edge for rise, fall in moved for edge in ((rise, True), (fall, False))]


def corners(count):
    """The jitter that misleads a clock most: early up to some edge and late from there on, or the reverse."""
    for sign in (JITTER, -JITTER):
        yield [sign, -sign]
        for turn in range(count):
            yield [sign] * turn + [-sign] * (count - turn)
        for first, second in pairwise(range(1, count, 2)):
            yield [sign] * first + [-sign] * (count - second) + [sign] * count


def timeline(listener, edges):
    """Play edges as a caller with one timer does, to the very end. Gives each report with its time."""
    reports = []

    def wake_before(limit):
        while (due := listener.wake_at) is not None and due < limit:
            reports.extend((due, report) for report in listener.advance(due))
            assert listener.wake_at is None or listener.wake_at > due

    for time, high in edges:
        wake_before(time)
        reports.extend((time, report) for report in listener.edge(time, high))
    wake_before(float("inf"))
    return reports


def play(listener, edges):
    return [report for _, report in timeline(listener, edges)]


def commands(reports):
    return [(report.label, report.on) for report in reports if isinstance(report, Command)]


def telegrams(reports):
    return [report.pulses for report in reports if isinstance(report, Telegram)]
