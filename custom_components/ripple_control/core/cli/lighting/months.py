"""A table for people, with a row for each month."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

ESTIMATE = "This is an estimate. The network's own tables decide the bill."


def by_month(headings: Sequence[str], days: Iterable[tuple[date, Sequence[float]]]) -> Iterator[str]:
    """Add up each column by month, and then in all."""
    months = defaultdict(list)
    for day, figures in days:
        months[f"{day:%b %Y}"].append(figures)
    months["Total"] = [figures for month in months.values() for figures in month]
    yield _row("Month", headings)
    for name, month in months.items():
        yield _row(name, [f"{sum(column):,.2f}" for column in zip(*month, strict=True)])


def _row(name: str, cells: Iterable[str]) -> str:
    return f"  {name:<8}" + "".join(f"  {cell:>11}" for cell in cells)
