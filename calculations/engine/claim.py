"""From emission reductions to whole tonnes that may be claimed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate


@dataclass(frozen=True)
class Claim:
    tonnes: int
    by_year: dict[str, int]
    balance_out_t: float


def claim(
    reductions_t: float, by_year_t: Mapping[str, float], balance_in_t: float, *, blocked: bool
) -> Claim:
    debt_t = min(balance_in_t, 0.0)
    tonnes = 0 if blocked else _whole_tonnes(reductions_t + debt_t)
    running = [_whole_tonnes(debt_t + so_far) for so_far in accumulate(by_year_t.values())]
    # A negative year takes from the years before it, so that no year's part is negative.
    reached = [min([*running[year:-1], tonnes]) for year in range(len(running))]
    parts = [after - before for before, after in zip([0, *reached], reached, strict=False)]
    return Claim(tonnes, dict(zip(by_year_t, parts, strict=True)), min(reductions_t + debt_t, 0.0))


def _whole_tonnes(tonnes: float) -> int:
    # Adding up floats can leave an exact 70 at 69.99999999999999.
    return max(0, math.floor(round(tonnes, 9)))
