"""Where the web server listens."""

import errno
import http.client
import socket
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import closing
from dataclasses import dataclass

from projects.errors import Refusal

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8000
LOOPBACK_OF_WILDCARD = {"0.0.0.0": LOOPBACK, "::": "::1"}
BIND_CURES = {
    errno.EADDRINUSE: "Stop the program that uses it, or choose another with --port.",
    errno.EACCES: "Choose a port above 1023 with --port.",
}


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def local(self) -> "Address":
        """The same server, as this machine reaches it."""
        return Address(LOOPBACK_OF_WILDCARD.get(self.host, self.host), self.port)

    @property
    def is_wildcard(self) -> bool:
        return self.host in LOOPBACK_OF_WILDCARD

    @property
    def url(self) -> str:
        return f"http://{self.local}"

    def require_free(self) -> None:
        family = socket.AF_INET6 if ":" in self.host else socket.AF_INET
        try:
            with socket.socket(family) as probe:
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind((self.host, self.port))
        except OSError as error:
            cure = BIND_CURES.get(error.errno or 0, "Give --host an address of this machine.")
            raise Refusal(
                f"Cannot listen on port {self.port} of {self.host}: {error.strerror}. {cure}"
            ) from None

    def is_healthy(self) -> bool:
        return self.health_status() == http.client.OK

    def health_status(self) -> int | None:
        local = self.local
        try:
            with closing(http.client.HTTPConnection(local.host, local.port, timeout=2)) as server:
                server.request("GET", "/healthz", headers={"Host": "localhost"})
                return server.getresponse().status
        except (OSError, http.client.HTTPException):
            return None


def add_address_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=_port, default=DEFAULT_PORT, metavar="N", help="default: %(default)s"
    )
    parser.add_argument(
        "--host", default=LOOPBACK, help="address to listen on (default: this machine only)"
    )


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 2**16):
        raise ArgumentTypeError(f"{text!r} is not a port; give a number from 1 to 65535")
    return int(text)
