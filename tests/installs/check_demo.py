"""`ripple-control demo`, from the wheel and from a git URL."""

import pytest

from .jobs import boost_until_an_emergency, load_the_card
from .server import Server


@pytest.fixture
def visit(new_server, integration):
    def visit(environment, house):
        server = new_server(Server)
        options = ("--quiet", "--house", house, "--port", str(server.port), "--config-dir", server.folder)
        server.launch(environment.command, "demo", *options)
        assert server.fetch("/")[0] == "text/html"
        assert server.ask("get_services")["ripple_control"]
        load_the_card(server, integration)
        boost_until_an_emergency(server, lambda: server.do("button.press", entity_id="button.start_an_emergency"))
        server.stop()

    return visit


@pytest.mark.parametrize("age", ["oldest"])
def test_the_wheels_extra_brings_all_that_both_houses_need(release, new_environment, origins, visit):
    environment = new_environment(on=release.alone).install(f"ripple-control[demo] @ {origins['wheel']}")

    visit(environment, "orion")
    visit(environment, "victoria")


@pytest.mark.parametrize("age", ["oldest"])
def test_it_runs_from_a_git_url(release, new_environment, origins, visit):
    visit(new_environment(on=release.furnished).install(f"ripple-control[demo] @ {origins['git']}"), "orion")


@pytest.mark.parametrize("age", ["newest"])
def test_both_houses_run_beyond_the_extras_pins(release, new_environment, origins, visit):
    """They bring the software receiver and the smart meter's portal."""
    environment = new_environment(on=release.furnished).install(origins["wheel"])

    visit(environment, "orion")
    visit(environment, "victoria")
