"""Runs a parse in a process of its own, and ends it if it takes too much memory or time.

The resident size is watched, as a limit on address space would depend on the number of cores.
"""

import os
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import msgspec
import psutil

from monitoring.parsing.outcomes import Outcome, Request
from monitoring.readers import ReadError
from monitoring.readers.limits import MEGABYTE

# The files in the folder through which the two processes talk.
ORIGINAL, REQUEST, OUTCOME, TABLE, INDEX = "original", "request", "outcome", "table", "index"
MOST_SECONDS = 1800
_LOOK_EVERY_S = 0.02
_LOOKS_FOR_EACH_SEARCH = 10  # for the process that tries a workbook; searching costs more
_CURE = "Export a shorter span or fewer channels, or save a workbook as CSV."


class GaveUpError(ReadError):
    """The parse was ended. Other options would fare no better, but a later try may."""


def parse_capped(
    folder: Path, request: Request, most_mb: int, on_stage: Callable[[str], None]
) -> Outcome:
    """`folder` holds the original. Unless the outcome is a failure, it gains table and index."""
    (folder / REQUEST).write_bytes(msgspec.json.encode(request))
    command = [sys.executable, "-P", "-m", "monitoring.parsing", str(folder)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, env=environment, process_group=0
    ) as child:
        try:
            _watch(child, most_mb, on_stage)
        except BaseException:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
            raise
    if child.returncode in (-signal.SIGKILL, -signal.SIGABRT):
        raise GaveUpError(f"The server ran out of memory while it read the file. {_CURE}")
    if child.returncode:
        raise RuntimeError(f"The reader's process ended with status {child.returncode}.")
    return msgspec.json.decode((folder / OUTCOME).read_bytes(), type=Outcome)


def _watch(child: "subprocess.Popen[bytes]", most_mb: int, on_stage: Callable[[str], None]) -> None:
    """Return when the child closes its output."""
    assert child.stdout is not None
    process, deadline = psutil.Process(child.pid), time.monotonic() + MOST_SECONDS
    family, looks = [process], 0
    while time.monotonic() < deadline:
        if select.select([child.stdout], [], [], _LOOK_EVERY_S)[0]:
            if not (said := os.read(child.stdout.fileno(), 1000)):
                return
            on_stage(said.decode().split()[-1] if said.strip() else "")
        looks += 1
        if looks % _LOOKS_FOR_EACH_SEARCH == 0:
            with suppress(psutil.Error):
                family = [process, *process.children()]
        if sum(map(_resident_bytes, family)) > most_mb * MEGABYTE:
            raise GaveUpError(
                f"Reading the file needs more than the limit of {most_mb:,} MB of memory, so "
                f"nothing was read. {_CURE} Whoever runs the server can raise the limit, "
                "MRV_READER_MEMORY_MB."
            )
    raise GaveUpError(f"Reading the file takes more than {MOST_SECONDS // 60} minutes. {_CURE}")


def _resident_bytes(process: psutil.Process) -> int:
    try:
        return int(process.memory_info().rss)
    except psutil.Error:  # it has just ended
        return 0
