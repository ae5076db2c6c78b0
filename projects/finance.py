"""Net present value and internal rate of return. The first year is not discounted. No Django."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

# What each item adds to the cash flow. Credits are tonnes, and have their price.
SIGNS = {"investment": -1, "revenue": 1, "operating_cost": -1, "taxes": -1}


class Outcome(NamedTuple):
    npv: float
    irr_percent: float | None  # None where there is no such rate, or more than one


def cash_flows(
    years: Sequence[Mapping[str, float]], credit_price: float, varied: str = "", by: float = 0
) -> list[float]:
    """`varied` names an item that is raised `by` so many per cent."""
    weights = {**SIGNS, "credits_t": credit_price}
    return [
        sum(
            year[item] * weight * (1 + by / 100 * (item == varied))
            for item, weight in weights.items()
        )
        for year in years
    ]


def outcome(flows: Sequence[float], rate_percent: float) -> Outcome:
    npv = sum(flow / (1 + rate_percent / 100) ** year for year, flow in enumerate(flows))
    growths = [root.real for root in np.roots(flows) if abs(root.imag) < 1e-9 and root.real > 0]
    return Outcome(npv, 100 * (float(growths[0]) - 1) if len(growths) == 1 else None)
