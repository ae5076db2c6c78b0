"""The values of the symbols that a methodology's `year_to_date` adds, for each year."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.timeline import Grain, days_in
from calculations.engine.inputs import Inputs
from calculations.engine.series import Series
from monitoring.arrays import Floats
from projects.day_spans import closed, without
from projects.methodologies.balances import SHARE_TO_DATE

# A true-up is the difference of two large sums. Anything smaller is the noise of adding them up.
LEAST_TRUE_UP = 1e-6


def is_true_up(value: float | str | None) -> bool:
    """Return whether a true-up figure is worth a line of its own."""
    return isinstance(value, float) and abs(value) > LEAST_TRUE_UP


def to_date_values(
    plan: Binding, symbol: str, series: Mapping[str, Series], earlier: Mapping[str, float]
) -> Floats:
    """`earlier` holds the figures of the days before the period, which only its first year has."""
    if symbol != SHARE_TO_DATE.symbol:
        values = np.zeros(plan.timeline.count(Grain.YEAR))
        values[0] = earlier.get(symbol, 0.0)
        return values
    shares = []
    for year in range(plan.timeline.count(Grain.YEAR)):
        first_day, last_day = plan.timeline.days(Grain.YEAR, year)
        if year == 0 and earlier:
            shares.append(earlier[symbol] + creditable_share(plan.inputs, first_day, last_day))
        else:
            first_day = _first_day_with_readings(plan, series, year)
            shares.append(creditable_share(plan.inputs, first_day, last_day))
    return np.array(shares)


def creditable_share(inputs: Inputs, first_day: date, last_day: date) -> float:
    """Return the creditable ones among these days, as a share of their year."""
    uncreditable = [(days.first, days.last) for days in inputs.uncreditable_days]
    creditable = map(closed, without([(first_day, last_day)], uncreditable))
    return sum((last - first).days + 1 for first, last in creditable) / days_in(first_day.year)


def _first_day_with_readings(plan: Binding, series: Mapping[str, Series], year: int) -> date:
    """A year with no readings at all keeps all its days."""
    assert plan.methodology.year_to_date
    rows = plan.timeline.within(Grain.INTERVAL, Grain.YEAR, year)
    first_row = rows.start
    if (key := plan.channel_for(plan.methodology.year_to_date.starts_with)) and key in series:
        first_row += int((series[key].coverage[rows.start : rows.stop] > 0).argmax())
    return plan.timeline.days(Grain.INTERVAL, first_row)[0]
