"""One channel on the grid: where preparing readings ends and evaluating formulas begins."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from monitoring.arrays import Floats, Ints


class Origin(IntEnum):
    MEASURED = 0
    CORRECTED = 1
    SUBSTITUTED = 2
    MISSING = 3


@dataclass(frozen=True)
class Series:
    """One entry for each interval, in the unit that the methodology declares for the input.

    A level is the mean over the part covered. A rate, amount or counter is the amount in the part
    covered. A gauge pressure is still a gauge pressure. Where nothing is covered the value is NaN.
    """

    values: Floats
    coverage: Floats  # share of the interval, 0 to 1
    origin: NDArray[np.uint8]
    uncovered: Ints | None = None  # spans, given where any interval is partly covered
