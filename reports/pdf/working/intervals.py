"""One interval worked through, for each way in which the plant's readings are turned into sums."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from calculations.engine.formulas.timeline import Grain
from calculations.engine.series import Origin
from projects.methodologies.tree import Ref
from reports.pdf.working.branches import Branches, Span
from reports.pdf.working.equations import Worked, worked_line
from reports.pdf.working.tables import label_of
from reports.pdf.working.writing import amount_of, symbol_of, whose


class Reading(NamedTuple):
    label: str
    symbol: str
    amount: str


class WorkedInterval(NamedTuple):
    assets: list[str]  # the one that is worked, then those that are calculated alike
    start_ms: int
    readings: list[Reading]
    lines: list[Worked]


def worked_intervals(branches: Branches) -> list[WorkedInterval]:
    by_owner: dict[str, list[Ref]] = defaultdict(list)
    for ref in filter(branches.model.is_equation, branches.used):
        if branches.plan.grain(ref) == Grain.INTERVAL and not branches.is_void(ref):
            by_owner[ref.asset].append(ref)
    by_formulas: dict[object, WorkedInterval] = {}
    for own in by_owner.values():
        formulas = tuple((ref.symbol, branches.model.fitted(ref).form.case) for ref in own)
        if formulas in by_formulas:
            by_formulas[formulas].assets.append(whose(branches, own[0]))
        elif worked := _worked(branches, own):
            by_formulas[formulas] = worked
    return list(by_formulas.values())


def _worked(branches: Branches, equations: list[Ref]) -> WorkedInterval | None:
    if (span := _typical_interval(branches, equations)) is None:
        return None
    methodology = branches.methodology
    readings = [
        Reading(
            label_of(branches, ref),
            symbol_of(methodology, ref.symbol),
            amount_of(branches, ref, span),
        )
        for ref in branches.model.below(equations)
        if ref.symbol in methodology.inputs and branches.is_known(ref, span)
    ]
    lines = [worked_line(branches, ref, span) for ref in equations]
    return WorkedInterval(
        [whose(branches, equations[0])],
        int(branches.plan.grid.start_ms[span.number]),
        readings,
        [line for line in lines if line],
    )


def _typical_interval(branches: Branches, equations: list[Ref]) -> Span | None:
    """Return the median of the running intervals, and if possible one that stands as measured."""
    evaluation = branches.evaluation
    # Hours, such as those of repair, do not show that an asset ran.
    shown = [ref for ref in equations if branches.methodology.symbol(ref.symbol).unit != "h"]
    last = evaluation.values((shown or equations)[-1], Grain.INTERVAL)
    wishes = [np.nan_to_num(last) != 0]
    wishes += [evaluation.covered(ref) > 1 - 1e-9 for ref in equations]
    wishes += [
        branches.calculation.series[key].origin == Origin.MEASURED
        for key in branches.plan.channels_below(equations)
    ]
    wishes += [np.nan_to_num(evaluation.values(ref, Grain.INTERVAL)) != 0 for ref in equations]
    fitting = wishes[0]
    if not fitting.any():
        return None
    for wish in wishes:
        if (fitting & wish).any():
            fitting = fitting & wish
    rows = np.flatnonzero(fitting)
    return Span(Grain.INTERVAL, int(rows[np.argsort(last[rows], kind="stable")[len(rows) // 2]]))
