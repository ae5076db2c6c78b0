"""The parts of the report that take more working out than a template should do."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.text import capfirst

from calculations.engine.calculation import Calculation
from calculations.engine.formulas.parameters import Entry
from calculations.engine.formulas.timeline import Grain
from calculations.engine.results import Completeness
from calculations.engine.tracing import Stretches, Trace
from projects.methodologies import declarations
from projects.methodologies.declarations import Input
from projects.methodologies.obligations import Note
from projects.methodologies.tree import Blank, Ref
from reports.pdf.images import equation_images

POINTS_ON_A_LINE = 5


class ParameterRow(NamedTuple):
    declared: declarations.Parameter
    whose: str
    entries: list[Entry]


class MeteringPoint(NamedTuple):
    declared: Input
    channel: Any
    meters: str
    completeness: Completeness

    @property
    def breakable_key(self) -> str:
        return str(self.channel.key).replace("_", "_\N{ZERO WIDTH SPACE}")


class EquationRow(NamedTuple):
    label: str
    number: str
    images: list[str]  # the lines of the formula, then of the formula with its numbers


def parameter_rows(calculation: Calculation, names: Mapping[str, str]) -> list[ParameterRow]:
    """Those that the results rest on."""
    plan = calculation.evaluation.plan
    every_part = range(plan.timeline.count(Grain.PART))
    rows: dict[Ref, ParameterRow] = {}
    for ref in plan.model.below(plan.model.results):
        if declared := plan.methodology.parameters.get(ref.symbol):
            place = plan.parameters.shared(ref)._replace(slot=0)
            whose = ", ".join(filter(None, (names.get(place.asset), place.pollutant)))
            row = rows.setdefault(place, ParameterRow(declared, whose, []))
            given = (e for e in plan.parameters.entries(ref, every_part) if e.value == e.value)
            row.entries.extend([each for each in given if each not in row.entries])
    order = list(plan.methodology.parameters)
    return sorted(
        (row for row in rows.values() if row.entries),
        key=lambda row: order.index(row.declared.symbol),
    )


def metering_points(
    calculation: Calculation, names: Mapping[str, str]
) -> dict[str, list[MeteringPoint]]:
    """By the asset's name; the site's come first, under no name."""
    uses = calculation.evaluation.plan.channels
    points: dict[str, list[MeteringPoint]] = {"": []}
    for each in calculation.results.completeness:
        channel = uses[each.channel].channel
        meters = ", ".join(dict.fromkeys(served.meter for served in channel.installations))
        point = MeteringPoint(uses[each.channel].input, channel, meters, each)
        points.setdefault(names.get(channel.asset, ""), []).append(point)
    return {name: own for name, own in points.items() if own}


def diagram_lines(
    points: Mapping[str, list[MeteringPoint]],
) -> dict[str, list[list[MeteringPoint]]]:
    """Each asset's points, on as many lines of the diagram as they need."""
    return {
        name: [own[at : at + POINTS_ON_A_LINE] for at in range(0, len(own), POINTS_ON_A_LINE)]
        for name, own in points.items()
    }


def equation_rows(calculation: Calculation) -> list[EquationRow]:
    """From the readings up to the result. The site's figures have the period's numbers put in."""
    plan = calculation.evaluation.plan
    methodology, stretches = plan.methodology, Stretches(plan.timeline)
    roots = [ref for ref in plan.model.results if not methodology.equations[ref.symbol].part_of]
    tops = [ref for ref in roots if ref.symbol in methodology.headline]
    rows: dict[tuple[str, str], EquationRow] = {}
    for ref in filter(plan.model.is_equation, plan.model.below([*tops, *roots])):
        found = Trace(calculation, ref, stretches.named(""), stretches)
        assert found.fitted
        key = ref.symbol, found.fitted.form.case.formula
        if key not in rows and not isinstance(found.fitted.tree, Blank):
            shown = (
                not ref.key and plan.is_reported(ref, Grain.PERIOD) and not methodology.is_inventory
            )
            worked = found.worked if shown else ""
            case = found.fitted.form.case
            kinds = ", ".join(methodology.asset_kinds[kind].label.lower() for kind in case.assets)
            label = ". ".join(
                filter(None, (found.subject.declared.label, case.label or capfirst(kinds)))
            )
            rows[key] = EquationRow(
                label, found.number, equation_images(found.formula) + equation_images(worked)
            )
    return list(rows.values())


def notes_that_apply(calculation: Calculation) -> list[Note]:
    """Those on the methodology as a whole, and on what the results rest on."""
    plan = calculation.evaluation.plan
    used = plan.model.below(plan.model.results)
    return [
        note
        for note in plan.methodology.notes
        if not note.symbols
        or any(ref.symbol in note.symbols and note.pollutant in ("", ref.pollutant) for ref in used)
    ]
