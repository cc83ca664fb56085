"""`ripple-control timetable`: when a channel is on."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo
import json
import re
import sys

from ..errors import InputError, excerpt
from ..networks import Period
from .label_arguments import add_label_arguments, find_labelled

_YEARS = range(1970, 2200)
_DAYS = range(1, 3661)
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add_label_arguments(parser)
    parser.add_argument(
        "--from", dest="first_day", type=_date, metavar="DATE", help="the first day, as 2027-04-03 (default: today)"
    )
    parser.add_argument("--days", type=_days, default=7, metavar="N", help="how many days (default: %(default)s)")


def run(args: Namespace) -> int:
    """List each period that overlaps the days, by the network's clock."""
    network, channel = find_labelled(args)
    if channel.timetable is None:
        raise InputError(
            "timetable_missing", "{label} ({name}) has no fixed times", label=channel.label, name=channel.name
        )
    zone = channel.timetable.zone
    start = datetime.combine(args.first_day or datetime.now(zone).date(), time.min, zone)
    periods = channel.timetable.periods(start, start + timedelta(days=args.days))
    if args.json:
        times = [{"on": p.on.astimezone(zone).isoformat(), "off": p.off.astimezone(zone).isoformat()} for p in periods]
        lines = [json.dumps({"label": channel.label, "network": network.key, "zone": str(zone), "periods": times})]
    else:
        lines = [f"{channel.label}: {channel.name} ({zone})", *(_row(period, zone) for period in periods)]
    sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0


def _row(period: Period, zone: tzinfo) -> str:
    hours, minutes = divmod((period.off - period.on) // timedelta(minutes=1), 60)
    on, off = (f"{instant.astimezone(zone):%a %Y-%m-%d %H:%M %z}" for instant in (period.on, period.off))
    return f"  {on}  to  {off}  {hours:2} h {minutes:02} min"


def _date(text: str) -> date:
    with suppress(ValueError):
        match = _YEAR_FIRST.fullmatch(text.strip())
        day = date(*map(int, match.groups())) if match else date.fromisoformat(text)
        if day.year in _YEARS:
            return day
    message = f'"{excerpt(text)}" is not a date like 2027-04-03, in the years {_YEARS[0]} to {_YEARS[-1]}'
    raise ArgumentTypeError(message)


def _days(text: str) -> int:
    with suppress(ValueError):
        if (days := int(text)) in _DAYS:
            return days
    message = f'"{excerpt(text)}" is not a whole number from {_DAYS[0]} to {_DAYS[-1]}'
    raise ArgumentTypeError(message)
