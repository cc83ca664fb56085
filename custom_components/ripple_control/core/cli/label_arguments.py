"""The arguments of every subcommand that asks about one channel."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError, excerpt
from ..networks import Channel, Network, load_networks


def add_label_arguments(parser: ArgumentParser) -> None:
    """Add LABEL, --network and --json."""
    parser.add_argument("label", nargs="+", metavar="LABEL", help="as on the receiver, such as 11 A 13 or 104-20")
    parser.add_argument("--network", default="orion", help="whose channel it is (default: %(default)s)")
    parser.add_argument("--json", action="store_true", help="print JSON")


def find_labelled(args: Namespace) -> tuple[Network, Channel]:
    """The network and the channel that the arguments name."""
    networks = load_networks()
    network = {key.casefold(): network for key, network in networks.items()}.get(args.network.casefold())
    if network is None:
        raise InputError(
            "network_unknown",
            'unknown network "{network}"; choose from {networks}',
            network=excerpt(args.network),
            networks=", ".join(networks),
        )
    return network, network.find(" ".join(args.label))
