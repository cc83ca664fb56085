"""The arguments that name a network and its channels."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError, excerpt
from ..networks import Channel, Network, load_networks


def add_label_arguments(parser: ArgumentParser) -> None:
    """Add LABEL, --network and --json."""
    parser.add_argument("label", nargs="+", metavar="LABEL", help="as on the receiver, such as 11 A 13 or 104-20")
    add_network_argument(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_network_argument(parser: ArgumentParser) -> None:
    """Add --network."""
    parser.add_argument("--network", default="orion", metavar="KEY", help="whose channels (default: %(default)s)")


def find_labelled(args: Namespace) -> tuple[Network, Channel]:
    """The network and the channel that the arguments name."""
    network = find_network(args.network)
    return network, network.find(" ".join(args.label))


def find_network(typed: str) -> Network:
    """The network with this key, in any case."""
    networks = load_networks()
    network = {key.casefold(): network for key, network in networks.items()}.get(typed.casefold())
    if network is None:
        raise InputError(
            "network_unknown",
            'unknown network "{network}"; choose from {networks}',
            network=excerpt(typed),
            networks=", ".join(networks),
        )
    return network
