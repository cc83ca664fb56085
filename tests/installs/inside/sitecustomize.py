"""An untried Home Assistant may have new ways to listen or call out. Here they fail, and are logged."""

import logging
import sys

_LOOPBACK = {"127.0.0.1", "::1", "localhost"}


def _keep_to_the_loopback(event, arguments):
    if event in {"socket.bind", "socket.connect", "socket.sendto"} and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event == "socket.getaddrinfo":
        host = arguments[0]
    else:
        return
    if host not in _LOOPBACK:
        refusal = f"{event} refused for {host!r}"
        logging.getLogger(__name__).error(refusal)
        raise PermissionError(refusal)


sys.addaudithook(_keep_to_the_loopback)
