from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from calculations.engine import spans
from calculations.engine.calculation import Calculation
from calculations.engine.formulas.arithmetic import compute
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.parameters import Entry
from calculations.engine.formulas.timeline import Grain
from calculations.engine.formulas.to_date import is_true_up
from calculations.engine.inputs import Channel
from calculations.engine.results import AppliedSubstitution, Correction
from calculations.engine.series import Origin
from calculations.engine.tracing.stretches import Stretch, Stretches
from monitoring.arrays import Mask
from monitoring.readings import Readings
from projects.day_spans import ONE_DAY
from projects.methodologies.fitting import Fitted
from projects.methodologies.methodology import Symbol
from projects.methodologies.tree import Apply, Node, Ref, refs
from projects.methodologies.typeset import equation_math, math, quantity_math, symbol_math, typeset

NOT_GIVEN = "not given"  # of a parameter that the plant does not need


class Term(NamedTuple):
    ref: Ref
    figure: str  # its name in an address
    declared: Symbol
    value: float | str  # NaN where it is missing
    stretch: Stretch


class Step(NamedTuple):
    """One of the shorter stretches that make up a figure."""

    stretch: Stretch
    value: float | str
    terms: list[Term]
    origin: str  # for an interval: measured, estimated, corrected, substituted or missing


@dataclass(frozen=True)
class Trace:
    calculation: Calculation
    ref: Ref
    stretch: Stretch
    stretches: Stretches

    @property
    def plan(self) -> Binding:
        return self.calculation.evaluation.plan

    @cached_property
    def subject(self) -> Term:
        return self._term(self.ref, self.stretch)

    @cached_property
    def fitted(self) -> Fitted | None:
        return self.plan.model.fitted(self.ref) if self.plan.model.is_equation(self.ref) else None

    @property
    def number(self) -> str:
        """In the source document."""
        own = self.fitted.form.case.number if self.fitted else ""
        return own or getattr(self.subject.declared, "number", "")

    @property
    def formula(self) -> str:
        generic = Ref(self.ref.symbol)
        return (
            equation_math(self.plan.methodology, generic, self.fitted.form.tree)
            if self.fitted
            else ""
        )

    @cached_property
    def terms(self) -> list[Term]:
        return self._terms(self.stretch)

    @cached_property
    def true_up(self) -> Term | None:
        """What a year or the period holds besides its months, if that is anything."""
        ref = self.plan.true_up(self.ref, self.stretch.grain)
        term = self._term(ref, self.stretch) if ref else None
        return term if term and is_true_up(term.value) else None

    @property
    def earlier_days(self) -> tuple[date, date] | None:
        """For a figure that the year's days before the period hand on: those days."""
        plant = self.calculation.outcome.plant
        if not plant.earlier or self.ref.symbol not in plant.methodology.to_date_symbols:
            return None
        if self.stretch.rows.start > 0:
            return None
        return plant.earlier.first_day, plant.grid.first_day - ONE_DAY

    @cached_property
    def worked(self) -> str:
        """With the numbers put in. None where they would not give the figure, as when it is a sum
        over intervals or a parameter changes on the way."""
        subject, terms = self.subject, {term.ref: term for term in self.terms}
        if not self.fitted or not terms or isinstance(subject.value, str):
            return ""

        def value(ref: Ref) -> np.float64:
            found = terms[ref].value
            return np.float64(
                0 if found == NOT_GIVEN else np.nan if isinstance(found, str) else found
            )

        def known(ref: Ref) -> bool:
            return bool(
                self.calculation.evaluation.known(ref, self.stretch.grain)[self.stretch.number]
            )

        def gives_the_figure(tree: Node) -> bool:
            result = compute(tree, value, known) if not self.stretch.is_put_together else np.nan
            return bool(np.isclose(result, subject.value, rtol=1e-9, atol=1e-9))

        # A true-up is in the terms already, or else it is added to what they give.
        trees = [self.fitted.tree]
        if self.true_up:
            terms[self.true_up.ref] = self.true_up
            trees.append(Apply("+", (self.fitted.tree, self.true_up.ref)))
        if not (tree := next(filter(gives_the_figure, trees), None)):
            return ""
        numbers = typeset(
            tree, lambda ref: quantity_math(terms[ref].value, terms[ref].declared.unit)
        )
        name = symbol_math(self.plan.methodology, self.ref)
        return math(
            *dict.fromkeys([name, numbers, quantity_math(subject.value, subject.declared.unit)])
        )

    @cached_property
    def steps(self) -> list[Step]:
        if self.ref.symbol in self.plan.methodology.parameters:
            return []
        return [
            Step(each, self._term(self.ref, each).value, self._terms(each), self._origin(each))
            for each in self.stretches.within(self.stretch, self.plan.grain(self.ref))
        ]

    @property
    def origin(self) -> str:
        return self._origin(self.stretch)

    @property
    def entries(self) -> list[Entry]:
        """A parameter's values on these days, with their sources."""
        if self.ref.symbol not in self.plan.methodology.parameters:
            return []
        rows, around = self.stretch.rows, self.plan.timeline.around
        first, last = (
            around(Grain.INTERVAL, row, Grain.PART) for row in (rows.start, rows.stop - 1)
        )
        return self.plan.parameters.entries(self.ref, range(first, last + 1))

    @property
    def channel(self) -> Channel | None:
        key = self.plan.serving.get(self.ref)
        return self.plan.channels[key].channel if key else None

    @cached_property
    def readings(self) -> Readings:
        """An input's raw readings in this stretch; of a counter, those on either side too."""
        return self._readings_of(self.channel.key) if self.channel else Readings.empty()

    @cached_property
    def readings_behind(self) -> dict[str, Readings]:
        """The same for every channel that the figure rests on, however far below."""
        return {key: self._readings_of(key) for key in self._channels}

    def _readings_of(self, key: str) -> Readings:
        own = self.calculation.readings[key]
        start_ms, end_ms = self.stretches.span_ms(self.stretch)
        if self.plan.channels[key].channel.reading != "counter":
            return own[(own.end_ms > start_ms) & (own.start_ms < end_ms)]
        first = int(np.searchsorted(own.start_ms, start_ms, side="right")) - 1
        return own[max(first, 0) : int(np.searchsorted(own.start_ms, end_ms)) + 1]

    @property
    def corrections(self) -> list[Correction]:
        return [
            each
            for each in self.calculation.results.corrections
            if each.applied and self._bears(each)
        ]

    @property
    def substitutions(self) -> list[AppliedSubstitution]:
        return [each for each in self.calculation.results.substitutions if self._bears(each)]

    @cached_property
    def _channels(self) -> tuple[str, ...]:
        return self.plan.channels_below([self.ref])

    def _bears(self, change: Correction | AppliedSubstitution) -> bool:
        start_ms, end_ms = self.stretches.span_ms(self.stretch)
        below = self.plan.rests_on(self.ref)
        replaced = any(
            (ref.symbol, ref.asset) in self.calculation.evaluation.overrides for ref in below
        )
        on_subject = set(change.channels) & set(self._channels) or (
            replaced and getattr(change, "rule", "") == "methane_from_power"
        )
        return bool(on_subject) and change.start_ms < end_ms and start_ms < change.end_ms

    def _terms(self, stretch: Stretch) -> list[Term]:
        return [self._term(ref, stretch) for ref in (refs(self.fitted.tree) if self.fitted else ())]

    def _term(self, ref: Ref, stretch: Stretch) -> Term:
        plan = self.plan
        stretch = self.stretches.around(stretch, plan.grain(ref))
        values = self.calculation.evaluation.values(ref, stretch.grain)
        if not stretch.is_put_together:
            value = float(values[stretch.number])
        elif len(known := values[stretch.rows][~np.isnan(values[stretch.rows])]):
            value = float(known.sum() if plan.kind(ref) == "amount" else known.mean())
        else:
            value = np.nan
        shown = (plan.model.blank_key(ref) or value) if value != value else value
        if (
            ref.symbol in plan.methodology.parameters
            and np.isnan(plan.parameters[ref].values).all()
        ):
            shown = plan.model.blank_key(ref) or NOT_GIVEN
        figure = plan.result_name(ref) + (f"@{ref.slot}" if ref.slot else "")
        return Term(ref, figure, plan.methodology.symbol(ref.symbol), shown, stretch)

    def _origin(self, stretch: Stretch) -> str:
        if stretch.level != "interval" or self.plan.grain(self.ref) != Grain.INTERVAL:
            return ""
        evaluation, row = self.calculation.evaluation, stretch.number
        if not self.plan.in_service(self.ref.asset)[row]:
            return "not in service"
        replaced = (
            evaluation.overrides.get((r.symbol, r.asset)) for r in self.plan.rests_on(self.ref)
        )
        if any(each is not None and not np.isnan(each[row]) for each in replaced):
            return "substituted"
        origins = [self.calculation.series[key].origin[row] for key in self._channels]
        origin = Origin(max(origins, default=Origin.MISSING))
        if origin < Origin.SUBSTITUTED and self._estimated[row]:
            return "estimated"
        return origin.name.lower()

    @property
    def estimated_channels(self) -> list[str]:
        """The channels behind the figure that have estimated readings in its time."""
        during = spans.between(*self.stretches.span_ms(self.stretch))
        return [
            each.channel
            for each in self.calculation.inputs.estimates
            if each.channel in self._channels
            and spans.overlap(spans.from_tuples(each.spans), during)
        ]

    @cached_property
    def _estimated(self) -> Mask:
        """The intervals with a reading that its own source marks as estimated."""
        estimates, grid = self.calculation.inputs.estimates, self.calculation.grid
        own = (span for each in estimates if each.channel in self._channels for span in each.spans)
        return spans.touches(spans.from_tuples(own), grid.start_ms, grid.end_ms)


def trace(calculation: Calculation, figure: str, stretch_key: str = "") -> Trace:
    """Raises KeyError for a figure or a stretch that the calculation does not have."""
    plan = calculation.evaluation.plan
    name, _, slot = figure.partition("@")
    ref = plan.methodology.ref_of(name)._replace(slot=int(slot) if slot.isdecimal() else 0)
    if ref not in plan.model.used:
        raise KeyError(figure)
    stretches = Stretches(plan.timeline)
    stretch = stretches.around(stretches.named(stretch_key), plan.grain(ref))
    return Trace(calculation, ref, stretch, stretches)
