"""The time for which several channels were all measured at once."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from calculations.engine import spans
from calculations.engine.grid import Grid
from calculations.engine.series import Series
from monitoring.arrays import Floats, Mask


def partly(coverage: Floats) -> Mask:
    return (coverage > 0) & (coverage < 1)


def jointly_covered(several: Sequence[Series], grid: Grid) -> Floats:
    """As a share of each interval. Gaps whose times are not given are taken to coincide."""
    if len(several) < 2:
        return several[0].coverage if several else np.ones(len(grid))
    least: Floats = reduce(np.minimum, (series.coverage for series in several))
    rows = np.flatnonzero(partly(least))
    gaps = [s.uncovered for s in several if len(rows) and s.uncovered is not None]
    if len(gaps) < 2:
        return least
    covered = spans.difference(spans.between(*grid.span_ms), spans.union(gaps))
    if not len(covered):
        return np.zeros(len(grid))
    elapsed = np.cumsum(
        np.diff(covered.ravel(), prepend=covered[0, 0]) * np.tile([0, 1], len(covered))
    )
    until = [
        np.interp(edge[rows], covered.ravel(), elapsed) for edge in (grid.start_ms, grid.end_ms)
    ]
    least[rows] = np.minimum(least[rows], (until[1] - until[0]) / grid.duration_ms[rows])
    return least
