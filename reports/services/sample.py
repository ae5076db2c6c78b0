"""Raw rows for a verifier to check. The same run and seed always give the same rows."""

import itertools
from collections.abc import Mapping
from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from calculations.engine.calculation import outcome_of
from calculations.engine.weights import reading_weights
from calculations.models.runs import Run
from calculations.services.pinning import refusing_faults
from calculations.services.reopening import reopen
from calculations.services.traces import raw_readings
from monitoring.arrays import Floats
from monitoring.models.deliveries import Delivery
from monitoring.precedence import joined
from monitoring.readings import Readings
from projects.models import StoredFile

USUAL_SAMPLE = 25
LARGEST_SAMPLE = 500
WEIGHT_STEPS = 2**20


class SampledRow(NamedTuple):
    channel: str
    start: datetime
    end: datetime
    value: float
    unit: str
    delivery: Delivery
    file: StoredFile | None


def draw_sample(run: Run, seed: str, size: int, weighted: bool = False) -> list[SampledRow]:
    return [row for row, _tonnes in draw_with_tonnes(run, seed, size, weighted)]


def draw_with_tonnes(
    run: Run, seed: str, size: int, weighted: bool
) -> list[tuple[SampledRow, float | None]]:
    """A weighted sample never has a reading on which no tonne rests, unless that is true of all."""
    seed, scope = f"{run.fingerprint}:{seed}", reopen(run)
    readings = scope.readings
    if weighted:
        with refusing_faults():
            by_channel = reading_weights(outcome_of(scope))
        weights = np.concatenate([np.empty(0), *(by_channel[key] for key in sorted(by_channel))])
        if weights.any():
            drawn = _weighted_numbers(seed, size, weights)
            rows = _rows(run, readings, drawn)
            has_tonnes = bool(run.methodology.main_symbol)
            tonnes = weights[drawn].tolist() if has_tonnes else [None] * len(rows)
            return list(zip(rows, tonnes, strict=True))
    drawn = sorted(_numbers(seed, size, sum(map(len, readings.values()))))
    return [(row, None) for row in _rows(run, readings, drawn)]


def _rows(run: Run, readings: Mapping[str, Readings], numbers: list[int]) -> list[SampledRow]:
    """The readings are numbered through, channel after channel in the order of their keys."""
    keys, drawn = sorted(readings), np.array(numbers, np.intp)
    ends = np.cumsum([0, *(len(readings[key]) for key in keys)])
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
        drawn.add(_hashed(f"{seed}:{next(turns)}") % below)
    return drawn


def _weighted_numbers(seed: str, size: int, weights: Floats) -> list[int]:
    """Whole-number weights keep the last digits of a machine's arithmetic from moving a row."""
    left = np.rint(weights / weights.max() * WEIGHT_STEPS).astype(np.int64)
    size = min(size, int(np.count_nonzero(left)))
    drawn: set[int] = set()
    turns = itertools.count()
    while len(drawn) < size:
        ends = np.cumsum(left)
        for _ in range(size - len(drawn)):
            point = _hashed(f"{seed}:tonnes:{next(turns)}") % int(ends[-1])
            drawn.add(int(np.searchsorted(ends, point, side="right")))
        left[list(drawn)] = 0
    return sorted(drawn)


def _hashed(text: str) -> int:
    return int(sha256(text.encode()).hexdigest(), 16)
