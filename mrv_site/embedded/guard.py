"""Tidying up after a process that was given no chance to do it itself."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

# `read` returns when the pipe closes, which happens however its other end dies.
_WAIT_THEN_RUN = 'read -r _; "$@"'


@contextmanager
def run_if_killed(*command: str) -> Iterator[None]:
    """Runs the command if this process dies inside the block, even by SIGKILL."""
    with subprocess.Popen(
        ["/bin/sh", "-c", _WAIT_THEN_RUN, "mrv-guard", *command],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as guard:
        try:
            yield
        finally:
            guard.kill()
