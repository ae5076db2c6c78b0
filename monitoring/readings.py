"""One channel's readings as columns: what the store returns and the engine takes. No Django."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from monitoring.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Readings:
    """Sorted by start, no start twice, in the channel's unit. A missing value has no row.

    Times are milliseconds since 1970 UTC. A counter is read at an instant: its end is its start.
    """

    start_ms: Ints
    end_ms: Ints
    values: Floats
    delivery_ids: Ints  # the file, feed post or journal entry behind each row

    @classmethod
    def empty(cls) -> Self:
        whole = np.empty(0, np.int64)
        return cls(whole, whole, np.empty(0), whole)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice | Mask | NDArray[np.intp]) -> Self:
        return type(self)(
            self.start_ms[rows], self.end_ms[rows], self.values[rows], self.delivery_ids[rows]
        )
