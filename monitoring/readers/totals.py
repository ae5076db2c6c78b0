"""Finds rows that carry a date but hold the total of other rows."""

from collections.abc import Callable

import numpy as np

from monitoring.arrays import Floats, Ints, Mask

_MOST_SUSPECTS = 5000  # with more, the times repeat for another reason
_LONGEST_REPORT = 3000  # rows; a longer file is a logger's, and has no total at its end


def total_rows(
    times_ms: Ints,
    ends_ms: Ints | None,
    values: Callable[[], Floats],
    says_total: Callable[[int], bool],
) -> Mask:
    """Mark the totals among one series' rows, which are in the order of the file.

    `values` gives a row of numbers for each. It is called only where a row looks like a total.
    """
    totals = np.zeros(len(times_ms), np.bool_)
    if len(times_ms) < 3:
        return totals
    steps = np.diff(times_ms)
    out_of_step = np.zeros(len(times_ms), np.bool_)
    if not ((steps > 0).all() or (steps < 0).all()):
        distinct, which, counts = np.unique(times_ms, return_inverse=True, return_counts=True)
        repeated = counts[which] > 1
        if ends_ms is not None:
            totals = repeated & (np.searchsorted(distinct, ends_ms) - which > 1)
        against = np.sign(steps) == (-1 if np.sign(steps).sum() >= 0 else 1)
        out_of_step = repeated | np.append(False, against) | np.append(against, False)
    if out_of_step.sum() > _MOST_SUSPECTS:
        return totals
    suspects = sorted({0, len(times_ms) - 1, *np.flatnonzero(out_of_step).tolist()})
    totals[[row for row in suspects if says_total(row)]] = True
    if out_of_step.any() or len(times_ms) <= _LONGEST_REPORT:
        numbers = np.nan_to_num(values())
        _mark_sums(numbers, suspects, out_of_step, totals)
        from_below = [len(times_ms) - 1 - row for row in reversed(suspects)]
        _mark_sums(numbers[::-1], from_below, out_of_step[::-1], totals[::-1])
    return totals


def _mark_sums(numbers: Floats, suspects: list[int], out_of_step: Mask, totals: Mask) -> None:
    """Mark each suspect that is the sum of the rows since the last total, or of all before it."""
    parts = np.where(totals[:, None], 0, numbers)
    sums, counts = np.cumsum(parts, axis=0), np.cumsum(parts > 0, axis=0)
    last_total, in_totals = None, np.zeros(numbers.shape[1])
    for row in suspects:
        if row and not totals[row]:
            since = sums[row - 1] - (0 if last_total is None else sums[last_total])
            count = counts[row - 1] - (0 if last_total is None else counts[last_total])
            # A row whose time is in step with the others must match exactly, and many of them.
            least, tolerance = (3, 1e-3) if out_of_step[row] else (5, 1e-9)
            for expected, of in ((since, count), (sums[row - 1] - in_totals, counts[row - 1])):
                matches = np.abs(numbers[row] - expected) <= tolerance * expected
                # Else one large value among very small ones would be taken for their sum.
                exceeds = numbers[row] > 1.1 * numbers[row - 1]
                totals[row] |= (matches & exceeds & (of >= least)).any()
            in_totals += parts[row] * totals[row]
        if totals[row]:
            last_total = row
