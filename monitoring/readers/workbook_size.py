"""Refuses a workbook that would fill the memory, before this process loads any of it.

A sheet is loaded as a full rectangle, and a text may be repeated in any number of cells, so a
file of 1 kB can ask for gigabytes. Each format has its own ways to do that. So a process of its
own loads the workbook first, under a limit that follows from the file's size.
"""

import hashlib
import io
import json
import subprocess
import sys
import zipfile
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Any

from monitoring.readers import limits
from monitoring.readers.errors import ReadError

_TRIAL = Path(__file__).with_name("workbook_trial.py")
_LEAST_BYTES = 192 * limits.MEGABYTE
_MOST_BYTES = 4096 * limits.MEGABYTE
_BYTES_FOR_EACH_BYTE = 30
_BEST_PACKING = 100  # a real sheet packs to a tenth or a thirtieth
_CELLS_FOR_ANY_FILE = 1_000_000
_MOST_SECONDS = 600
# The search for percent formats holds these parts in memory, which the trial does not.
_READ_WHOLE = ("xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels")
_MOST_WHOLE = 16 * limits.MEGABYTE
_CURE = (
    "Most often a stray cell lies far below or beside the table: press Ctrl+End to find it, "
    "delete its row or column, and save again. Or save the table as CSV."
)
_passed: deque[tuple[bytes, str | None]] = deque(maxlen=16)


def check_workbook_size(data: bytes, sheet: str | None) -> None:
    key = hashlib.sha256(data).digest(), sheet
    if key in _passed:
        return
    size = _unpacked_size(data)
    most_bytes = min(_LEAST_BYTES + _BYTES_FOR_EACH_BYTE * size, _MOST_BYTES)
    command = [sys.executable, "-P", str(_TRIAL), str(most_bytes), json.dumps(sheet)]
    try:
        trial = subprocess.run(command, input=data, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise ReadError(f"The workbook takes too long to open. {_CURE}") from None
    reports = [json.loads(line) for line in trial.stdout.splitlines()]
    error = _too_many_cells(reports, size)
    if error is None and trial.returncode:
        error = ReadError(
            f"The workbook is damaged, or needs more than the {most_bytes // limits.MEGABYTE:,} MB "
            f"of memory that are the limit for a file of its size. {_CURE}"
        )
        error.sheet = reports[-1]["sheet"] if reports else ""
    if error:
        raise error
    _passed.append(key)


def _unpacked_size(data: bytes) -> int:
    with suppress(zipfile.BadZipFile):
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if any(each.filename in _READ_WHOLE and each.file_size > _MOST_WHOLE for each in parts):
            raise ReadError(
                "The workbook's styles or names are beyond the limit of "
                f"{_MOST_WHOLE // limits.MEGABYTE} MB. Save the table as CSV."
            )
        size = sum(each.file_size for each in parts)
        limits.check_unpacked_size(size)
        return min(size, _BEST_PACKING * len(data))
    return len(data)


def _too_many_cells(reports: list[dict[str, Any]], size: int) -> ReadError | None:
    """A cell that is written takes several bytes, so more cells than bytes are mostly empty."""
    cells = 0
    for report in reports:
        rows, columns = report.get("rows", 0), report.get("columns", 0)
        cells += rows * columns
        if cells > limits.MAX_CELLS:
            error = ReadError(
                f"The sheets have more than the limit of {limits.MAX_CELLS:,} cells. Export a "
                "shorter span or fewer channels."
            )
        elif cells > _CELLS_FOR_ANY_FILE + size:
            error = ReadError(
                f"The sheet reaches to row {rows:,} and over {columns:,} columns, which is beyond "
                f"the limit for a file of its size. {_CURE}"
            )
        else:
            continue
        error.sheet = report["sheet"]
        return error
    return None
