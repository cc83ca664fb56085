"""Printing a benchmark's figures."""

import sys


def print_row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    sys.stdout.write(f"| {' | '.join(map(str, cells))} |\n")


def print_head(*cells: object) -> None:
    """Print the heading of a Markdown table."""
    print_row(*cells)
    print_row(*["---"] * len(cells))
