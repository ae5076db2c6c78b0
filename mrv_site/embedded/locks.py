"""File locks. The kernel drops them when their holder dies, so they are never stale."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def locked(path: Path, *, shared: bool = False) -> Iterator[IO[str]]:
    """Waits for the lock. A child that inherits the file holds the lock until it exits too."""
    with path.open("a+") as file:
        fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
        yield file


def is_locked(path: Path, *, exclusively: bool = False) -> bool:
    """Asking takes the lock for an instant. With `exclusively`, askers do not see each other."""
    try:
        with path.open() as file:
            fcntl.flock(file, (fcntl.LOCK_SH if exclusively else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except FileNotFoundError:
        return False
    except BlockingIOError:
        return True
    return False
