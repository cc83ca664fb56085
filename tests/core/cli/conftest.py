import json

import pytest

from custom_components.ripple_control.core.cli import main


@pytest.fixture
def output_of(capsys):
    """Run a command that must succeed, and give what it printed."""

    def run(*argv):
        assert main(argv) == 0
        out, err = capsys.readouterr()
        assert not err
        return json.loads(out) if "--json" in argv else out

    return run


@pytest.fixture
def refusal_of(capsys):
    """Run a command that must be refused, and give the one line that says why."""

    def run(*argv):
        assert main(argv) == 2
        out, err = capsys.readouterr()
        assert not out
        (line,) = err.splitlines()
        return line

    return run
