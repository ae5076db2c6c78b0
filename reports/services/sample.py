"""Raw rows for a verifier to check. The same run and seed always give the same rows."""

import itertools
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from calculations.models.runs import Run
from calculations.services.reopening import reopen
from calculations.services.traces import raw_readings
from monitoring.models.deliveries import Delivery
from monitoring.precedence import joined
from projects.models import StoredFile

USUAL_SAMPLE = 25
LARGEST_SAMPLE = 500


class SampledRow(NamedTuple):
    channel: str
    start: datetime
    end: datetime
    value: float
    unit: str
    delivery: Delivery
    file: StoredFile | None


def draw_sample(run: Run, seed: str, size: int) -> list[SampledRow]:
    readings = reopen(run).readings
    keys = sorted(readings)
    ends = np.cumsum([0, *(len(readings[key]) for key in keys)])
    drawn = np.array(sorted(_numbers(f"{run.fingerprint}:{seed}", size, int(ends[-1]))), np.intp)
    unit_of = {channel.key: channel.unit for channel in run.inputs.channels}
    owners = np.searchsorted(ends, drawn, side="right") - 1
    rows = joined(readings[key][drawn[owners == n] - ends[n]] for n, key in enumerate(keys))
    return [
        SampledRow(
            keys[n],
            raw.start,
            raw.end,
            raw.value,
            unit_of[keys[n]],
            raw.delivery,
            raw.delivery.file,
        )
        for n, raw in zip(owners.tolist(), raw_readings(rows), strict=True)
    ]


def _numbers(seed: str, size: int, below: int) -> set[int]:
    """From SHA-256 and not a library's generator, which a later version may change."""
    if size >= below:
        return set(range(below))
    drawn: set[int] = set()
    turns = itertools.count()
    while len(drawn) < size:
        drawn.add(int(sha256(f"{seed}:{next(turns)}".encode()).hexdigest(), 16) % below)
    return drawn
