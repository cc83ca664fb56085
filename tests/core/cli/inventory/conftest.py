from functools import partial
import json

import pytest

from custom_components.ripple_control.core.cli import main


@pytest.fixture
def argv_for(tmp_path):
    """Save the files, and give the command line that names them."""

    def save(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(tmp_path / name)

    def build(command, content, *options, year=2026, **tables):
        argv = ["lighting", command, save("lamps", content), *options]
        argv += [f"--{name}={save(name, table)}" for name, table in tables.items()]
        return [*argv, f"--year={year}"] if command == "estimate" else argv

    return build


@pytest.fixture
def result_of(argv_for, capsys):
    def run(command, content, *options, **tables):
        code = main(argv_for(command, content, "--json", *options, **tables))
        out, err = capsys.readouterr()
        assert not err
        result = json.loads(out)
        assert code == bool(result["problems"])
        return result

    return run


@pytest.fixture
def estimated(result_of):
    return partial(result_of, "estimate")


@pytest.fixture
def checked(result_of):
    return partial(result_of, "check")


@pytest.fixture
def refused(argv_for, refusal_of):
    return lambda content, *options, command="estimate", **tables: refusal_of(
        *argv_for(command, content, *options, **tables)
    )
