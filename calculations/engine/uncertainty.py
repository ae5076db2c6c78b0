"""How far the meters' permissible errors can move a result. It changes no figure and no claim.

Each meter's readings are moved up and down by its standard uncertainty, and the formulas are
worked out again. Which readings count, the calibration corrections and the substitutions' choices
stay as they are. Columns that the meter does not touch are reused.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from msgspec import Struct

from calculations.engine import spans
from calculations.engine.calibrations.adjustments import adjusted, candidates
from calculations.engine.calibrations.doubts import Doubt, installed_time, served_time
from calculations.engine.carrying import handed_on
from calculations.engine.errors import CalculationError
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Meter
from calculations.engine.outcome import Outcome
from monitoring.arrays import Floats
from monitoring.cover import CoverSpan
from projects.methodologies.tree import Ref

COVERAGE_FACTOR = 2  # about 95 %
_DOWN, _UP = 0, 1  # in the order of `candidates`


class MeterPart(Struct, frozen=True, kw_only=True):
    """One meter's part in the uncertainty."""

    meter: str
    channels: tuple[str, ...]
    contributions: dict[str, float]  # by figure; positive where a higher reading raises it


class Uncertainty(Struct, frozen=True, kw_only=True):
    """Over the whole span. Figures are named as in the results, and have their units."""

    values: dict[str, float]
    expanded: dict[str, float]
    meters: tuple[MeterPart, ...]
    unmetered: tuple[str, ...]  # channels that had no meter for some of the time used
    left_out: dict[str, str]  # meters whose error cannot be applied, each with the reason

    def percent(self, figure: str) -> float | None:
        value = self.values[figure]
        return 100 * self.expanded[figure] / abs(value) if value else None

    def share_percent(self, part: MeterPart, figure: str) -> float:
        """Return the meter's share of the variance. The shares add up to 100."""
        standard = self.expanded[figure] / COVERAGE_FACTOR
        return 100 * (part.contributions[figure] / standard) ** 2 if standard else 0.0

    def without(self, part: MeterPart, figure: str) -> float:
        """Return the expanded uncertainty that would remain if the meter had no error."""
        others = (each.contributions[figure] for each in self.meters if each is not part)
        return COVERAGE_FACTOR * math.hypot(*others)


@dataclass(frozen=True)
class Contributions:
    """Each array has one value for each span of the grain that was asked for."""

    by_meter: dict[str, dict[Ref, Floats]]
    left_out: dict[str, str]
    expanded: dict[Ref, Floats]


def uncertainty_of(outcome: Outcome) -> Uncertainty:
    """Return the uncertainty of each headline figure, and of each asset's part in it."""
    names = {ref: outcome.plant.plan.result_name(ref) for ref in _headline_refs(outcome)}
    found = contributions(outcome, list(names))

    def named(figures: dict[Ref, Floats]) -> dict[str, float]:
        return {name: float(figures[ref][0]) + 0.0 for ref, name in names.items()}

    return Uncertainty(
        values=named({ref: outcome.evaluation.values(ref, Grain.PERIOD) for ref in names}),
        expanded=named(found.expanded),
        meters=tuple(
            MeterPart(meter=tag, channels=_channels_read(outcome, tag), contributions=named(own))
            for tag, own in found.by_meter.items()
        ),
        unmetered=_unmetered(outcome),
        left_out=found.left_out,
    )


def contributions(
    outcome: Outcome, refs: Sequence[Ref], grain: Grain = Grain.PERIOD
) -> Contributions:
    """Return what each meter adds to any figures, such as `Ref("E", asset)` by `Grain.YEAR`."""
    by_meter, left_out = {}, {}
    for meter in outcome.plant.inputs.meters:
        if not _channels_read(outcome, meter.tag):
            continue
        try:
            low, high = (_shifted(outcome, meter, way).evaluation for way in (_DOWN, _UP))
            by_meter[meter.tag] = {
                ref: (high.values(ref, grain) - low.values(ref, grain)) / 2 for ref in refs
            }
        except CalculationError as error:
            left_out[meter.tag] = str(error)
    nothing = np.zeros(outcome.plant.plan.timeline.count(grain))
    expanded = {
        ref: COVERAGE_FACTOR * np.sqrt(sum((own[ref] ** 2 for own in by_meter.values()), nothing))
        for ref in refs
    }
    return Contributions(by_meter, left_out, expanded)


def _headline_refs(outcome: Outcome) -> list[Ref]:
    plan, methodology = outcome.plant.plan, outcome.plant.methodology
    headline = methodology.headline or (methodology.main_symbol,)
    return [
        ref
        for ref in plan.model.results
        if (methodology.equations[ref.symbol].part_of or ref.symbol) in headline
        and plan.is_reported(ref, Grain.PERIOD)
        and not np.isnan(outcome.evaluation.values(ref, Grain.PERIOD)[0])
    ]


def _shifted(outcome: Outcome, meter: Meter, way: int) -> Outcome:
    """The error is the same at all times, so also on the earlier days that a cap rests on."""
    plant = outcome.plant
    if (earlier := plant.earlier) and _channels_read(earlier.year_so_far, meter.tag):
        at_start = _shifted(earlier.outcome, meter, way)
        at_end = _shifted(earlier.year_so_far, meter, way)
        plant = replace(plant, earlier=handed_on(at_start, at_end))
    installed = {each.key: installed_time(each, meter.tag) for each in plant.inputs.channels}
    when = {key: time for key, time in installed.items() if len(time)}
    standard = CoverSpan("missing", None, None, meter.max_error / math.sqrt(3))
    doubt = Doubt(meter, standard, when)
    tracks = adjusted(plant, outcome.corrected, doubt, candidates(doubt)[way])
    return replace(outcome, plant=plant, corrected=tracks)


def _channels_read(outcome: Outcome, tag: str) -> tuple[str, ...]:
    """Return the channels through which the meter's readings bear on the result."""
    served = served_time(outcome.plant.inputs, tag, outcome.reliance.used)
    keys = [key for key, when in served.items() if len(when)]
    if outcome.plant.earlier:
        keys += _channels_read(outcome.plant.earlier.year_so_far, tag)
    return tuple(dict.fromkeys(keys))


def _unmetered(outcome: Outcome) -> tuple[str, ...]:
    found = []
    for channel in outcome.plant.inputs.channels:
        unmetered = spans.difference(outcome.reliance.used[channel.key], installed_time(channel))
        if spans.overlap(unmetered, outcome.measured[channel.key].covered):
            found.append(channel.key)
    return tuple(sorted(found))
