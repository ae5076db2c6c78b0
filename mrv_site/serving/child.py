"""One supervised process, together with whatever it forks."""

import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

from mrv_site.embedded.guard import run_if_killed


class Child:
    def __init__(self, title: str, program: list[str], environment: dict[str, str]) -> None:
        self.title = title
        self._program = program
        self._environment = environment
        self._guard = ExitStack()
        self.start()

    def start(self) -> None:
        # Its own session: Ctrl-C reaches only the supervisor, which stops things in order.
        self.process = subprocess.Popen(
            self._program,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            start_new_session=True,
        )
        self.started_at = time.monotonic()
        group = f"-{self.process.pid}"
        self._guard.enter_context(run_if_killed("kill", "-s", "KILL", "--", group))

    @property
    def has_exited(self) -> bool:
        return self.process.poll() is not None

    def ask_to_stop(self) -> None:
        self.process.terminate()

    def finish(self, deadline: float = 0) -> None:
        """Waits until the deadline, then kills whatever is left of the process group."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(max(0, deadline - time.monotonic()))
        with suppress(ProcessLookupError, PermissionError):  # macOS: a group of zombies
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self._guard.close()
