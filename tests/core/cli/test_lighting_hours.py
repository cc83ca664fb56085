"""`ripple-control lighting hours` and `series`."""

from collections import Counter
import csv
from shlex import split

import pytest


@pytest.fixture
def lighting(output_of):
    return lambda line: output_of("lighting", *split(line))


def rows(text):
    return list(csv.DictReader(text.splitlines()))


def table(text):
    return {line[:10].strip(): line[10:].split() for line in text.splitlines() if line.startswith("  ")}


def test_a_profile_as_json(lighting):
    year = lighting("hours --profile 14 --year 2018 --json")

    assert year.keys() == {"hours", "full_load_hours", "trim_minutes", "calendars", "days"}
    assert year["hours"] == 4095
    assert year["full_load_hours"] == pytest.approx(year["calendars"]["U14A"] + 0.75 * year["calendars"]["U14B"])
    assert year["days"][0] == {
        "date": "2018-01-01",
        "hours": pytest.approx(15.7531, abs=30 / 3600),
        "calendars": {"U14A": pytest.approx(9.7531, abs=30 / 3600), "U14B": 6},
    }
    assert sum(day["hours"] for day in year["days"]) == pytest.approx(4095)


def test_the_trim_is_in_minutes(lighting):
    assert lighting("hours --profile 11 --year 2018 --json")["trim_minutes"] == pytest.approx(10.35, abs=0.5)
    assert lighting("hours --profile 10 --year 2018 --json")["trim_minutes"] is None


def test_a_continuous_regime_is_charged_its_fixed_hours_but_has_real_days(lighting):
    year = lighting("hours --regime 1 --year 2028 --json")
    days = {day["date"]: day["hours"] for day in year.pop("days")}

    assert year == {"hours": 8766, "full_load_hours": 8766}
    assert len(days) == 366
    assert {day: hours for day, hours in days.items() if hours != 24} == {"2028-03-26": 23, "2028-10-29": 25}


@pytest.mark.parametrize(("regime", "hours"), [("010", 50), ("205 --hours 2000.5", 2000.5)])
def test_a_regime_without_times_has_no_days(lighting, regime, hours):
    year = lighting(f"hours --regime {regime} --year 2026 --json")

    assert year == {"hours": hours, "full_load_hours": hours, "days": []}
    assert f"charged for {hours:,.2f} hours" in lighting(f"hours --regime {regime} --year 2026")


def test_times_give_the_hours(lighting):
    assert lighting("hours --regime 205 --times 18:00-23:00 --year 2026 --json")["hours"] == 5 * 365


def test_a_regime_at_another_place(lighting):
    year = lighting("hours --regime 821 --hours 4100 --lat 78 --lon -1.5 --year 2026 --json")
    days = {day["date"]: day["hours"] for day in year["days"]}

    assert (year["hours"], days["2026-06-21"], days["2026-12-21"]) == (4100, 0, 24)
    assert sum(days.values()) == pytest.approx(4100)


def test_hours_by_month(lighting):
    text = lighting("hours --profile 14 --year 2026")
    months = table(text)

    assert text.startswith("Profile 14: Dusk to dawn, 75% from 00:00 to 06:00\n")
    assert "estimate" in text
    assert len(months) == 14
    assert (months["Month"][2], months["Jan 2026"][2], months["Total"][0]) == ("U14B", "186.00", "4,095.00")
    assert "comes on 10 min 2" in lighting("hours --profile 11 --year 2018")


def test_hours_as_csv(lighting):
    assert lighting("hours --regime 001 --year 2026 --csv").startswith(
        "date,hours,full_load_hours\n2026-01-01,24.000000,24.000000\n"
    )
    first = rows(lighting("hours --profile 20 --year 2026 --csv"))[0]
    assert (first["U20B"], first["U20C"]) == ("2.000000", "9.000000")


@pytest.mark.parametrize("choice", ["--profile 12", "--profile 23", "--regime 392", "--regime 821 --hours 4100"])
def test_a_series_sums_to_its_days(lighting, choice):
    days = {row["date"]: float(row["full_load_hours"]) for row in rows(lighting(f"hours {choice} --year 2028 --csv"))}
    sums = Counter()
    for row in rows(lighting(f"series {choice} --from 2028-01-01 --days 366 --minutes 30")):
        sums[row["start"][:10]] += float(row["kwh"])

    assert dict(sums) == pytest.approx(days, abs=1e-5)


@pytest.mark.parametrize(
    ("line", "count", "third_hour"),
    [
        ("--profile 10 --from 2026-03-29", 92, "2026-03-29T03:00:00+01:00,0.250000"),
        ("--profile 15 --from 2026-10-25 --watts 70", 100, "2026-10-25T01:00:00+00:00,0.011725"),
        ("--regime 001 --from 2026-10-25", 50, "2026-10-25T01:00:00+00:00,0.500000"),
        ("--regime 001 --from 2028-02-29 --minutes 15", 96, "2028-02-29T02:00:00+00:00,0.250000"),
        ("--regime 205 --times 02:10-04:00 --from 2026-07-01", 48, "2026-07-01T02:00:00+01:00,0.333333"),
    ],
)
def test_a_local_day_of_intervals(lighting, line, count, third_hour):
    heading, *intervals = lighting(f"series {line} --days 1").splitlines()

    assert (heading, len(intervals)) == ("start,kwh", count)
    assert intervals[8 if count > 50 else 4] == third_hour


def test_a_series_by_month(lighting):
    assert table(lighting("series --profile 10 --from 2026-12-30 --days 3 --watts 500 --table")) == {
        "Month": ["kWh"],
        "Dec 2026": ["24.00"],
        "Jan 2027": ["12.00"],
        "Total": ["36.00"],
    }


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("hour", "hour"),
        ("hours --year 2026", "--profile"),
        ("hours --profile 11", "--year"),
        ("hours --profile 11 --regime 001 --year 2026", "not allowed"),
        ("hours --profile 9 --year 2026", "no lighting profile 9"),
        ("hours --profile eleven --year 2026", "eleven"),
        ("hours --profile 11 --year 26", '"26"'),
        ("hours --profile 11 --year 2026 --lat 50 --lon 0", "takes no --lat"),
        ("hours --regime 002 --year 2026", 'no switch regime "002"'),
        ("hours --regime '' --year 2026", "no switch regime"),
        ("hours --regime 821 --year 2026", "needs --hours"),
        ("hours --regime 205 --year 2026", "needs --hours"),
        ("hours --regime 821 --hours nan --year 2026", '"nan"'),
        ("hours --regime 821 --hours -1 --year 2026", '"-1"'),
        ("hours --regime 205 --hours 8761 --year 2026", "more than 2026 has"),
        ("hours --regime 393 --hours 4000 --year 2026", "takes no --hours"),
        ("hours --regime 821 --times 18:00-23:00 --year 2026", "takes no --times"),
        ("hours --regime 393 --lat 91 --lon 0 --year 2026", '"91"'),
        ("hours --regime 393 --lat 50 --year 2026", "both --lat and --lon"),
        ("hours --regime 821 --hours 100 --lat 80 --lon 0 --year 2026", "cannot burn for 100 hours"),
        ("hours --regime 010 --year 2026 --csv", "--times"),
        ("series --regime 205 --hours 2000 --from 2026-01-01 --days 1", "--times"),
        ("series --regime 205 --times dusk --from 2026-01-01 --days 1", '"dusk"'),
        ("series --profile 11 --from 2026-02-29 --days 1", "2026-02-29"),
        ("series --profile 11 --from 2026-01-01 --days 0", "--days"),
        ("series --profile 11 --from 2026-01-01 --days 1 --minutes 20", "--minutes"),
        ("series --profile 11 --from 2026-01-01 --days 1 --watts inf", "--watts"),
    ],
)
def test_a_mistake_is_one_line(refusal_of, line, cause):
    assert cause in refusal_of("lighting", *split(line))


def test_help(lighting):
    assert {"hours", "series", "estimate", "check", "code"} <= set(lighting("--help").split())
    assert "--watts W" in lighting("series --help")
