"""Readings as bytes, a block for each day of UTC. No Django.

A block holds its values as float64, and its times as runs of five int64: first start, step,
length of each reading, number of readings, and delivery id. All are little-endian. Blocks can be
joined by joining their bytes.
"""

from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from monitoring.array_files import in_turn
from monitoring.instants import DAY_MS
from monitoring.readings import Readings

_RUN_FIELDS = 5


class Packed(NamedTuple):
    start_ms: int
    end_ms: int
    runs: bytes
    values: bytes


def pack(readings: Readings, delivery_id: int) -> list[Packed]:
    if not len(readings):
        return []
    start_ms, length_ms = readings.start_ms, readings.end_ms - readings.start_ms
    opens_day = np.append(True, np.diff(start_ms // DAY_MS) != 0)
    step_ms = np.diff(start_ms, prepend=start_ms[0])
    opens_run = opens_day | np.append(True, np.diff(length_ms) != 0)
    opens_run[2:] |= (np.diff(step_ms)[1:] != 0) & ~opens_run[1:-1]
    firsts = np.flatnonzero(opens_run)
    counts = np.diff(firsts, append=len(start_ms))
    steps = np.where(counts > 1, step_ms[(firsts + 1).clip(max=len(step_ms) - 1)], 0)
    runs = np.column_stack(
        [start_ms[firsts], steps, length_ms[firsts], counts, np.full(len(firsts), delivery_id)]
    ).astype("<i8")
    days = np.flatnonzero(opens_day)
    rows = np.append(days, len(start_ms))
    values = readings.values.astype("<f8", copy=False)
    return [
        Packed(start, end, runs[slice(*own_runs)].tobytes(), values[slice(*own_rows)].tobytes())
        for start, end, own_runs, own_rows in zip(
            start_ms[days].tolist(),
            np.maximum.reduceat(readings.end_ms, days).tolist(),
            pairwise(np.searchsorted(firsts, rows).tolist()),
            pairwise(rows.tolist()),
            strict=True,
        )
    ]


def unpack(runs: bytes, values: bytes, alike: Readings | None = None) -> Readings:
    """Raises ValueError where the bytes are damaged.

    `alike` was unpacked from the same runs, and lends its times, which are read-only.
    """
    first_ms, step_ms, length_ms, counts, ids = (
        np.frombuffer(runs, "<i8").reshape(-1, _RUN_FIELDS).T
    )
    numbers = np.frombuffer(values, "<f8")
    if counts.sum() != len(numbers) or (counts < 1).any():
        raise ValueError("A block's times do not match its values.")
    if alike is not None:
        return replace(alike, values=numbers)
    origin_ms = first_ms - step_ms * (np.cumsum(counts) - counts)
    start_ms = np.repeat(origin_ms, counts) + np.repeat(step_ms, counts) * np.arange(len(numbers))
    end_ms, delivery_ids = start_ms + np.repeat(length_ms, counts), np.repeat(ids, counts)
    for shared in (start_ms, end_ms, delivery_ids):
        shared.flags.writeable = False
    return Readings(start_ms, end_ms, numbers, delivery_ids)


def digest(by_channel: Mapping[int, Readings]) -> str:
    found = sha256()
    for channel_id, readings in in_turn(sorted(by_channel.items(), key=lambda pair: pair[0])):
        if len(readings):
            found.update(f"{channel_id}:{len(readings)}".encode())
            found.update(np.ascontiguousarray(readings.start_ms, "<i8").data)
            found.update(np.ascontiguousarray(readings.end_ms, "<i8").data)
            found.update(np.ascontiguousarray(readings.values, "<f8").data)
    return found.hexdigest()
