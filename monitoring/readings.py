"""One channel's readings as columns: what the store returns and the engine takes. No Django."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Readings:
    """Sorted by start, no start twice, in the channel's unit. A missing value has no row.

    Times are milliseconds since 1970 UTC. A counter is read at an instant: its end is its start.
    """

    start_ms: NDArray[np.int64]
    end_ms: NDArray[np.int64]
    values: NDArray[np.float64]
    delivery_ids: NDArray[np.int64]  # the file, feed post or journal entry behind each row

    @classmethod
    def empty(cls) -> Self:
        whole = np.empty(0, np.int64)
        return cls(whole, whole, np.empty(0), whole)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: slice | NDArray[np.bool_] | NDArray[np.intp]) -> Self:
        return type(self)(
            self.start_ms[rows], self.end_ms[rows], self.values[rows], self.delivery_ids[rows]
        )
