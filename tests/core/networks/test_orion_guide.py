"""Orion's data against the text of its guide, where a copy is at hand."""

from datetime import timedelta
from pathlib import Path
import re

import pytest

from custom_components.ripple_control.core.errors import InputError

from .clock import nz

GUIDE = Path(__file__).parents[3] / "../shared/specs/orion-ripple-guide-rev10.txt"
MONDAY = nz("2027-07-12 00:00")
MINUTE = timedelta(minutes=1)

pytestmark = pytest.mark.skipif(not GUIDE.exists(), reason="Orion's guide is not distributed with the code")


def rows_of(appendix):
    text = re.split(rf"^Appendix {appendix} .*$", GUIDE.read_text(encoding="utf-8"), flags=re.MULTILINE)[1]
    return [line.split("\t") for line in text.split("\nAppendix ")[0].splitlines() if "\t" in line]


def labels_in(cell):
    pattern = r"(\d\d A) (\d\d)(?: to \d\d A (\d\d))?|((?:1\d\d )?\d\d)"
    for stem, first, last, decabit in re.findall(pattern, cell):
        yield from [decabit] if decabit else (f"{stem} {n}" for n in range(int(first), int(last or first) + 1))


def minutes(clock):
    hour, minute = clock.split(":")
    return int(hour) * 60 + int(minute)


def minutes_of_week(on, off, days):
    length = (minutes(off) - minutes(on)) % 1440
    return {(day * 1440 + minutes(on) + minute) % 10080 for day in days for minute in range(length)}


def test_appendix_c(orion):
    expected = {}
    for heading, *cells in rows_of("C"):
        if match := re.fullmatch(r"((?:[PFES]|Ob)\d+) (.*)", heading):
            _, delay, position, *channels = cells
            assert orion.options[match[1]].title == match[2]
            assert not position or orion.options[match[1]].normally_on is position.startswith("Normally on")
            expected |= dict.fromkeys(labels_in("\t".join(channels)), (match[1], 7 if "0-7 min" in delay else 0))

    assert {label: (c.option, c.switch_on_delay / MINUTE) for label, c in orion.channels.items()} == expected


def test_appendix_d(orion):
    checked = set()
    for row in rows_of("D"):
        if not re.fullmatch(r"\d+:\d\d", row[1]):
            continue
        labels, on, off, second_on, second_off, duration, boost_on, boost_off, boost_days, boost_duration = row
        expected = minutes_of_week(on, off, range(7))
        if second_on:
            expected |= minutes_of_week(second_on, second_off, range(7))
        total = 7 * minutes(duration)
        if boost_on:
            days = {"every day": range(7), "Sat & Sun": (5, 6)}[boost_days]
            expected |= minutes_of_week(boost_on, boost_off, days)
            total += len(days) * minutes(boost_duration)
        for label in labels_in(labels):
            actual = {
                minute % 10080
                for period in orion.channels[label].timetable.periods(MONDAY, MONDAY + timedelta(days=7))
                for minute in range((period.on - MONDAY) // MINUTE, (period.off - MONDAY) // MINUTE)
            }
            assert (actual, len(actual)) == (expected, total), label
            checked.add(label)

    assert checked == {label for label, channel in orion.channels.items() if channel.timetable}


def test_appendix_a(orion):
    systems = "-"
    for area, coding in rows_of("A")[1:]:
        if coding:
            systems = {"No": "-", "Mixed": "Telenerg, Decabit"}.get(coding.split()[0], coding)
        for code in re.findall(r"[A-Z]{3}\d{4}", area):
            with pytest.raises(InputError) as caught:
                orion.find(code)
            assert caught.value.details == {"label": code, "systems": systems}


def test_appendix_f(orion):
    for code, name, _, current in rows_of("F")[1:]:
        for text in [*code.split(" and "), name] if code else name.replace("irrigation ", "irrigation,").split(","):
            with pytest.raises(InputError) as caught:
                orion.find(text)
            assert caught.value.details.get("options", "Obsolete") == re.sub(r" (\+|or) ", ", ", current), text
