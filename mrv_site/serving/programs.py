"""The command line of each process. `mrv serve` and deployments run the same ones."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError
from typing import NoReturn

from mrv_site.paths import data_dir

from .address import Address

DEFAULT_PROCESSES = 2
GRACE_SECONDS = 8
# That warning advises a flag that `mrv` does not have.
_NO_ROOT_WARNING = "-Wignore:You're running the worker with superuser"
_CELERY = [sys.executable, _NO_ROOT_WARNING, "-m", "celery", "--quiet", "--app=mrv_site.celery"]


def web(address: Address, processes: int = DEFAULT_PROCESSES) -> list[str]:
    return [
        *(sys.executable, "-m", "gunicorn", "mrv_site.wsgi"),
        f"--bind={address}",
        f"--workers={processes}",
        "--threads=4",
        "--preload",
        "--timeout=120",
        f"--graceful-timeout={GRACE_SECONDS // 2}",
        "--log-level=warning",
        "--no-control-socket",
    ]


def worker(processes: int = DEFAULT_PROCESSES) -> list[str]:
    return [
        *_CELERY,
        "worker",
        # macOS's system libraries crash in a forked child.
        f"--pool={'threads' if sys.platform == 'darwin' else 'prefork'}",
        f"--concurrency={processes}",
        f"--hostname=worker-{os.getpid()}@%h",
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]


def beat() -> list[str]:
    data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    return [*_CELERY, "beat", f"--schedule={data_dir() / 'schedule'}"]


def environment() -> dict[str, str]:
    return {
        "CELERY_SKIP_CHECKS": "1",
        "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",  # gunicorn forks, also on macOS
        **os.environ,
    }


def become(program: list[str]) -> NoReturn:
    """Replaces this process, so that a service manager's signals reach the program itself."""
    os.execve(program[0], program, environment())


def add_processes_argument(parser: ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--processes",
        type=_count,
        default=DEFAULT_PROCESSES,
        metavar="N",
        help=f"{meaning} (default: %(default)s)",
    )


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise ArgumentTypeError(f"{text!r} is not a count; give a whole number from 1 up")
    return int(text)
