"""`ripple-control demo`: a real Home Assistant with a simulated house."""

from argparse import ArgumentParser, Namespace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from ..errors import InputError

_PORTS = range(1, 65536)
_HOUSES = ("orion", "victoria")


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    parser.add_argument("--port", type=int, default=8123, metavar="N", help="the port on 127.0.0.1 (default: 8123)")
    parser.add_argument(
        "--config-dir",
        type=Path,
        default=Path("ripple-control-demo"),
        metavar="DIR",
        help="where it keeps its state (default: ripple-control-demo)",
    )
    parser.add_argument("--house", choices=_HOUSES, default="orion", help="which house to simulate (default: orion)")
    parser.add_argument("--quiet", action="store_true", help="nothing happens by itself")


def run(args: Namespace) -> int:
    """Run the demo until it is stopped."""
    if args.port not in _PORTS:
        raise InputError("demo_port", "--port must be from 1 to 65535, not {port}", port=str(args.port))
    if not all(map(find_spec, ("homeassistant", "hass_frontend"))):
        raise InputError("demo_missing", 'the demo needs Python 3.14 and the "demo" extra: pip install ".[demo]"')
    launcher = import_module("ripple_control_demo.launcher")
    # The launcher has its own copy of the core, so its errors come back as text.
    if problem := launcher.run(args.config_dir, args.port, args.house, quiet=args.quiet):
        raise InputError("demo_failed", "{problem}", problem=problem)
    return 0
