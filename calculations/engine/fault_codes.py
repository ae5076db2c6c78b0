"""The numbers that a logger's register holds when its sensor has failed."""

import numpy as np

from monitoring.arrays import Floats, Mask

LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
CODES = (32_767, 32_768, 65_535, 2_147_483_647, 4_294_967_295, LARGEST_FLOAT32)

_FLOAT32_ROUNDING = 2e-7  # a code that was scaled, and then stored in 32 bits or seven digits
_PRINT_ROUNDING = 2e-6  # a long code as spreadsheets print it, such as 4.29497E+09
_SHORTEST_FLOAT32 = 3.39e38  # the largest float32 is also printed as 3.4E+38


def fault_codes(values: Floats, median_factor: float | None) -> Mask:
    """Return which readings are codes: those that match one and tower over the other readings."""
    found = np.zeros(len(values), np.bool_)
    if median_factor is None:
        return found
    sizes = np.abs(values)
    rows = np.flatnonzero((sizes > 0) & np.isfinite(sizes))
    found[rows] = _match_a_code(sizes[rows])
    if found.any() and len(others := values[~found & (values > 0)]):
        found &= sizes > median_factor * np.median(others)
    return found


def _match_a_code(sizes: Floats) -> Mask:
    """A code over a power of ten has the same fraction in its logarithm as the code itself."""
    logarithms = np.log10(sizes)
    fractions = logarithms - np.floor(logarithms)
    matches = sizes >= _SHORTEST_FLOAT32
    for code in CODES:
        own = np.log10(float(code))
        rows = np.flatnonzero(np.abs(fractions - own % 1) < _PRINT_ROUNDING)
        powers = np.round(own - logarithms[rows])
        error = np.abs(sizes[rows] * 10**powers / code - 1)
        allowed = np.where((powers == 0) & (code > 1e6), _PRINT_ROUNDING, _FLOAT32_ROUNDING)
        matches[rows] |= (powers >= 0) & (error <= allowed)
    return np.asarray(matches)
