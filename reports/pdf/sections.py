"""The parts of the report that take more working out than a template should do."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from calculations.engine.calculation import Calculation
from calculations.engine.formulas.parameters import Entry
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Asset
from calculations.engine.results import Completeness
from projects.methodologies import Methodology, declarations
from projects.methodologies.catalogue import later_versions
from projects.methodologies.declarations import Input
from projects.methodologies.obligations import Note
from projects.methodologies.tree import Ref
from projects.services.plant import described_options
from reports.pdf.images import equation_images
from reports.pdf.working.branches import Branches
from reports.pdf.working.equations import Equations

POINTS_ON_A_LINE = 5


class ParameterRow(NamedTuple):
    declared: declarations.Parameter
    whose: str
    entries: list[Entry]
    place: Ref = Ref("")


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
    images: list[str]  # the lines of the formula


class AssetRow(NamedTuple):
    asset: Asset
    kind: declarations.AssetKind
    options: list[tuple[str, str]]


def asset_rows(assets: Collection[Asset], methodology: Methodology) -> list[AssetRow]:
    names = {asset.key: asset.name or asset.key for asset in assets}
    rows = []
    for asset in assets:
        kind = methodology.asset_kinds[asset.kind]
        chosen = {
            key: names.get(str(value), value) if kind.options[key].type == "asset" else value
            for key, value in asset.options.items()
            if key in kind.options
        }
        rows.append(AssetRow(asset, kind, described_options(kind.options, chosen)))
    return rows


def parameter_rows(
    calculation: Calculation, names: Mapping[str, str], applied: Collection[Ref] | None = None
) -> list[ParameterRow]:
    """Those that the results rest on. A default that is not among the `applied` is left out."""
    plan = calculation.evaluation.plan
    every_part = range(plan.timeline.count(Grain.PART))
    counted = None if applied is None else set(applied)
    rows: dict[Ref, ParameterRow] = {}
    for ref in plan.model.below(plan.model.results):
        if declared := plan.methodology.parameters.get(ref.symbol):
            place = plan.parameters.shared(ref)._replace(slot=0)
            whose = ", ".join(filter(None, (names.get(place.asset), place.pollutant)))
            row = rows.setdefault(place, ParameterRow(declared, whose, [], place))
            given = (e for e in plan.parameters.entries(ref, every_part) if e.value == e.value)
            is_applied = counted is None or ref in counted
            shown = [each for each in given if is_applied or each.record]
            row.entries.extend([each for each in shown if each not in row.entries])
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
    """Return the formulas that applied. `Working` has them with their numbers too."""
    return [
        EquationRow(
            ". ".join(filter(None, (each.declared.label, each.case))),
            each.number,
            equation_images(each.formula),
        )
        for each in Equations(Branches(calculation)).printed()
    ]


def notes_that_apply(
    calculation: Calculation, applied: Collection[Ref] | None = None
) -> list[Note]:
    """Those on the methodology as a whole, and on what the results rest on."""
    plan = calculation.evaluation.plan
    used = plan.model.below(plan.model.results) if applied is None else applied
    # A released file cannot change, so a later version may narrow what the same note is about.
    later = (note for each in later_versions(plan.methodology) for note in each.notes)
    narrowed = {note.title: set(note.symbols) for note in later}

    def applies(note: Note) -> bool:
        symbols = set(note.symbols) & narrowed.get(note.title, set()) or set(note.symbols)
        about = (ref for ref in used if ref.symbol in symbols)
        return not symbols or any(note.pollutant in ("", ref.pollutant) for ref in about)

    return list(filter(applies, plan.methodology.notes))
