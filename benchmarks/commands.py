"""`mrv` in a process of its own, as a user would start it."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from mrv_site.serving.address import LOOPBACK, Address

MRV = [sys.executable, "-m", "mrv_site.cli"]
# A child of this large process would start with its high-water mark, so a small one stands between.
_PEAK_OF_CHILD = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=-3); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def peak_megabytes(*arguments: object) -> float:
    command = [sys.executable, "-c", _PEAK_OF_CHILD, *MRV, *map(str, arguments)]
    peak = int(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


@contextmanager
def serving(command: str, environment: Mapping[str, str] | None = None) -> Iterator[Address]:
    """Enters as soon as the server answers."""
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        address = Address(*probe.getsockname())
    arguments = [*MRV, command, "--port", str(address.port)]
    with subprocess.Popen(
        arguments, env=environment or os.environ, stdout=subprocess.DEVNULL
    ) as server:
        try:
            while not address.is_healthy():
                if server.poll() is not None:
                    raise RuntimeError(f"`mrv {command}` stopped before it answered.")
                time.sleep(0.05)
            yield address
        finally:
            server.send_signal(signal.SIGTERM)
