"""The command on Python 3.11, with no Home Assistant."""

import json
from pathlib import Path
import sys

import pytest

from .environment import run


@pytest.fixture(scope="module", params=["wheel", "git", "lowest"])
def installed(request, origins, project, new_environment, python_311):
    """The last is the wheel with the lowest version of each library that it allows."""
    environment = new_environment(python=python_311)
    if request.param == "lowest":
        return environment.install(origins["wheel"], *(each.replace(">=", "==") for each in project["dependencies"]))
    return environment.install(origins[request.param])


def test_it_is_on_python_311_alone(installed, project, tmp_path):
    assert installed.evaluate("sys", "version").startswith("3.11.")
    assert not any(map(installed.has, ("homeassistant", "zigpy", "custom_components")))
    assert run(installed.command, "--version", cwd=tmp_path) == f"ripple-control {project['version']}\n"


def test_it_explains_a_label_without_its_heavy_imports(installed, tmp_path):
    output = run(installed.python, "-X", "importtime", installed.command, "channel", "11 A 13", cwd=tmp_path)
    imported = {line.split("|")[-1].strip() for line in output.splitlines() if line.startswith("import time")}

    assert output.startswith("11 A 13: Night only")
    assert "argparse" in imported
    assert imported.isdisjoint({"numpy", "zigpy", "astral", "asyncio"})


def test_it_decodes_an_emergency(installed, tmp_path):
    run(installed.command, "encode", "03A11=off", "--out", "mains.wav", cwd=tmp_path)

    (line,) = run(installed.command, "decode", "mains.wav", "--json", cwd=tmp_path).splitlines()

    assert json.loads(line)["commands"] == [{"label": "03 A 11", "state": "off"}]


def test_it_knows_the_sun(installed, tmp_path):
    """Home Assistant pins astral 2, and everyone else gets astral 3."""
    arguments = ("lighting", "hours", "--profile", "20", "--year", "2027")
    checkout = Path(sys.executable).with_name("ripple-control")

    assert run(installed.command, *arguments, cwd=tmp_path) == run(checkout, *arguments, cwd=tmp_path)


@pytest.mark.parametrize(
    ("arguments", "needs"),
    [(["demo"], 'Python 3.14 and the "demo" extra'), (["sep", "0701", "09050201"], 'the "sep" extra')],
    ids=["demo", "sep"],
)
def test_it_says_what_more_it_needs(installed, tmp_path, arguments, needs):
    (line,) = run(installed.command, *arguments, cwd=tmp_path, code=2).splitlines()

    assert needs in line
    assert list(tmp_path.iterdir()) == []
