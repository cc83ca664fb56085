"""`ripple-control lighting check`: the faults in an Elexon inventory, and its summary."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping
import json

from ...lighting.codes import read_charge_code
from ...lighting.inventory.check import Checked, check
from ...lighting.inventory.layout import STANDARD_INVENTORY
from .files import add_file_arguments, opened
from .printing import HAS_PROBLEMS, aligned, csv_line, findings, print_lines

_SUMMARY = ("charge_code", "regime", "count")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add_file_arguments(parser)


def run(args: Namespace) -> int:
    """Print the summary and every faulty row."""
    with opened(args.file, STANDARD_INVENTORY, args.sheet) as table:
        result = check(table)
    print_lines(_json(result) if args.json else _csv(result) if args.csv else _text(result, table.left_out))
    return HAS_PROBLEMS if result.problems else 0


def _json(result: Checked) -> Iterator[str]:
    problems = [problem._asdict() for problem in result.problems]
    summary = [dict(zip(_SUMMARY, total, strict=True)) for total in result.summary]
    yield json.dumps({"format": "inventory", "records": result.records, "problems": problems, "summary": summary})


def _csv(result: Checked) -> Iterator[str]:
    yield csv_line(*_SUMMARY, "row", "problem")
    yield from (csv_line(*total, "", "") for total in result.summary)
    yield from (csv_line("", "", "", *problem) for problem in result.problems)


def _text(result: Checked, left_out: Mapping[str, str]) -> Iterator[str]:
    yield f"Elexon inventory. Records: {result.records:,}. With problems: {len(result.problems):,}."
    rows = [
        (digits, regime, f"{items:,}", code.apparatus)
        for digits, regime, items in result.summary
        if (code := read_charge_code(digits))
    ]
    if rows:
        yield from aligned([("Charge code", "Regime", "Count", "Apparatus"), *rows], "<<><")
    yield from findings(result.problems, left_out)
