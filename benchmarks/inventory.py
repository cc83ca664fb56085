"""`lighting estimate` and `lighting check` on 20,000 to 200,000 lamps, beside a plain read of the same CSV file."""

from collections.abc import Callable
from contextlib import redirect_stdout
import csv
from functools import partial
import os
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
import tracemalloc

from custom_components.ripple_control.core.cli import main

from .table import print_head, print_row

SIZES = (20_000, 60_000, 200_000)
_CODES = [f"41{watts:04}0000100" for watts in range(10, 210)]


def _write(folder: Path, lamps: int) -> None:
    """Every lamp has a row, a controller and a CMS reference of its own, which the check must remember."""
    with (folder / "lamps.csv").open("w") as file:
        for lamp in range(lamps):
            place = f"{20100000 + lamp // 40},Exampleton,Road {lamp // 40},Outside {lamp % 40},L,U{lamp}"
            file.write(f"{place},C{lamp:011},{_CODES[lamp % len(_CODES)]},1,999,1,9800010000100,430100,290100,Y\n")
    codes = "".join(f"{code},{int(code[2:6]) + 1}\n" for code in _CODES)
    (folder / "codes.csv").write_text(f"Charge Code,Circuit Watts\n9800010000100,1\n{codes}")
    (folder / "regimes.csv").write_text("Switch Regime,Annual Hours\n999,4100\n")


def _baseline(path: Path) -> None:
    with path.open(newline="") as file:
        list(csv.reader(file))


def _command(*argv: object) -> None:
    with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
        if code := main(["lighting", *map(str, argv), "--json"]):
            raise SystemExit(code)


def _measure(work: Callable[[], None]) -> tuple[float, int]:
    """Seconds, and then peak bytes in a second run, since tracing slows the work."""
    began = process_time()
    work()
    seconds = process_time() - began
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak


def _run(folder: Path) -> None:
    file, tables = folder / "lamps.csv", ("--codes", folder / "codes.csv", "--regimes", folder / "regimes.csv")
    works = {
        "baseline": partial(_baseline, file),
        "estimate": partial(_command, "estimate", file, "--year", 2026, *tables),
        "check": partial(_command, "check", file),
    }
    _write(folder, 1)
    for work in works.values():
        work()
    print_head("lamps", "work", "seconds", "µs a lamp", "peak MB", "bytes a lamp")
    for lamps in SIZES:
        _write(folder, lamps)
        for name, work in works.items():
            seconds, peak = _measure(work)
            print_row(
                f"{lamps:,}", name, f"{seconds:.2f}", f"{seconds / lamps * 1e6:.1f}", round(peak / 1e6), peak // lamps
            )


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        _run(Path(temporary))
