"""`ripple-control timetable`."""

import pytest


@pytest.mark.parametrize("first_day", ["2027-04-04", "2027/4/4", "20270404"])
def test_times_carry_the_networks_offset(output_of, first_day):
    assert output_of("timetable", "35A11", "--from", first_day, "--days", "1", "--json")["periods"] == [
        {"on": "2027-04-03T20:59:00+13:00", "off": "2027-04-04T06:59:00+12:00"},
        {"on": "2027-04-04T20:59:00+12:00", "off": "2027-04-05T06:59:00+12:00"},
    ]


def test_a_day_of_25_hours_is_covered_to_its_end(output_of):
    periods = output_of("timetable", "15A15", "--from", "2027-04-04", "--days", "1", "--json")["periods"]

    assert periods[-1]["on"] == "2027-04-04T23:58:00+12:00"


def test_for_people(output_of):
    assert output_of("timetable", "51", "--from", "2027-09-25", "--days", "1").splitlines() == [
        "51: Night and weekend rate (Pacific/Auckland)",
        "  Fri 2027-09-24 20:59 +1200  to  Mon 2027-09-27 06:59 +1300  57 h 00 min",
    ]


@pytest.mark.freeze_time("2027-07-14 13:00:00+00:00")
def test_the_default_is_a_week_from_the_networks_today(output_of):
    periods = output_of("timetable", "11A13", "--json")["periods"]

    assert (periods[0]["off"], periods[-1]["on"]) == ("2027-07-15T06:58:00+12:00", "2027-07-21T23:28:00+12:00")


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--from", "03/04/2027"),
        ("--from", "2027-02-30"),
        ("--from", "0001-01-01"),
        ("--from", "9999-12-31"),
        ("--days", "0"),
        ("--days", "-1"),
        ("--days", "1.5"),
        ("--days", "3661"),
    ],
)
def test_a_bad_span(refusal_of, option, value):
    assert f'{option}: "{value}" is not' in refusal_of("timetable", "11A13", option, value)


@pytest.mark.parametrize("label", ["01 A 10", "41 A 10"])
def test_a_channel_without_fixed_times(refusal_of, label):
    assert refusal_of("timetable", label, "--json").endswith("has no fixed times")
