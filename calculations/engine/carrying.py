"""Works out the year's days before a period, for a cap that runs from the start of the year.

The year is calculated twice: up to the period's start, as earlier reports had it, and up to its
end. The two differ where a higher or lower cap turns the direction of a calibration's correction.
"""

import dataclasses
from collections.abc import Mapping
from datetime import date

from msgspec.structs import replace

from calculations.engine import spans, wording
from calculations.engine.earlier_days import EarlierDays, year_so_far
from calculations.engine.errors import CalculationError
from calculations.engine.formulas.to_date import creditable_share
from calculations.engine.grid import local_time
from calculations.engine.inputs import Inputs
from calculations.engine.measuring import excluded_time, measure
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.scope import Scope
from calculations.engine.substitutions.fill import own_time
from monitoring.readings import Readings
from projects.day_spans import ONE_DAY
from projects.methodologies.balances import SHARE_TO_DATE
from projects.methodologies.tree import Blank, Ref


def with_earlier_days(plant: Plant, readings: Mapping[str, Readings]) -> Plant:
    """Return the plant with what the year's earlier days hand on, if it has any."""
    year = year_so_far(plant.methodology, plant.inputs)
    if year is None:
        return plant
    before = replace(year, last_day=plant.inputs.first_day - ONE_DAY)
    try:
        first_day = _first_day_with_readings(before, readings)
        if first_day is None:
            return plant
        earlier = handed_on(
            at_start=_outcome(replace(before, first_day=first_day), readings),
            at_end=_outcome(replace(year, first_day=first_day), readings),
        )
    except CalculationError as error:
        raise CalculationError(
            f"The year's cap also rests on the days from {wording.day(before.first_day)} to "
            f"{wording.day(before.last_day)}, which cannot be calculated. {error}"
        ) from error
    return dataclasses.replace(plant, earlier=earlier)


def _first_day_with_readings(inputs: Inputs, readings: Mapping[str, Readings]) -> date | None:
    """A substitution stands for readings."""
    scope = Scope.of(inputs, readings)
    plant = Plant.of(scope.inputs)
    assert plant.methodology.year_to_date
    key = plant.plan.channel_for(plant.methodology.year_to_date.starts_with)
    if key is None:
        return None
    track = measure(plant, key, scope.readings[key], excluded_time(inputs, key)).track
    filled = [
        own_time(each)
        for each in inputs.substitutions
        if each.target == key and each.rule != "exclude"
    ]
    read = spans.intersection(spans.union([track.covered, *filled]), plant.period)
    return local_time(int(read[0, 0]), plant.time_zone).date() if len(read) else None


def _outcome(inputs: Inputs, readings: Mapping[str, Readings]) -> Outcome:
    scope = Scope.of(inputs, readings)
    return Outcome.of(Plant.of(scope.inputs), scope.readings)


def handed_on(at_start: Outcome, at_end: Outcome) -> EarlierDays:
    """Take the figures from the year up to the period's start, and up to its end."""
    plant, grid = at_start.plant, at_start.plant.grid
    assert plant.methodology.year_to_date
    figures = {SHARE_TO_DATE.symbol: creditable_share(plant.inputs, grid.first_day, grid.last_day)}
    for key, carried in plant.methodology.year_to_date.carried.items():
        if isinstance(plant.plan.tree(Ref(carried.of)), Blank):
            continue  # This plant has no such figure.
        if carried.only_excess:
            figures[key] = _excess(at_start, carried.of)
        elif carried.as_at == "start":
            figures[key] = at_start.evaluation.total(carried.of)
        else:
            amounts = at_end.evaluation.intervals(carried.of)[: len(grid)]
            if carried.only_forgone:
                forgone = spans.of_days(plant.inputs.earlier_forgone_days, plant.time_zone)
                amounts = amounts[spans.touches(forgone, grid.start_ms, grid.end_ms)]
            figures[key] = float(amounts.sum())
    gaps = {
        key: when for key, when in at_start.gaps.items() if plant.counted[key].input.gap == "blocks"
    }
    return EarlierDays(grid.first_day, figures, gaps, at_start, at_end)


def _excess(at_start: Outcome, symbol: str) -> float:
    """Return how far the verified figures lie above what their days add to the year so far.

    A shortfall is not made up, as a restatement could claim it a second time.
    """
    inputs = at_start.plant.inputs

    def up_to(day: date) -> float:
        if day < inputs.first_day:
            return 0.0
        if day >= inputs.last_day:
            return at_start.evaluation.total(symbol)
        return _outcome(replace(inputs, last_day=day), at_start.readings).evaluation.total(symbol)

    reported = [each for each in inputs.earlier_reported if symbol in each.figures]
    # Where one report follows another, the figure between them cancels out.
    ends = {each.last_day for each in reported}
    starts = {each.first_day - ONE_DAY for each in reported}
    due = sum(map(up_to, sorted(ends - starts))) - sum(map(up_to, sorted(starts - ends)))
    return max(0.0, sum(each.figures[symbol] for each in reported) - due)
