"""The architecture page's layout, held against the tree."""

from pathlib import Path
import re

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "custom_components/ripple_control"


def listed_under(heading):
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    rows = page.partition(f"| {heading} | Job |\n")[2].partition("\n\n")[0].splitlines()
    return {name for row in rows for name in re.findall("`(.+?)`", row.split("|")[1])}


@pytest.mark.parametrize(
    ("heading", "folder", "unlisted"),
    [("In `core/`", PACKAGE / "core", "__init__.py"), ("Beside `core/`", PACKAGE, "core/")],
)
def test_the_layout_names_each_module_and_folder_and_no_other(heading, folder, unlisted):
    present = {path.name for path in folder.glob("*.py")} | {f"{path.name}/" for path in folder.glob("[a-z]*/")}
    assert listed_under(heading) == present - {unlisted}
