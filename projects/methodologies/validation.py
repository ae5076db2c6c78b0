"""Finds the faults of a methodology file that lie outside its formulas."""

from collections import Counter
from collections.abc import Iterable, Iterator

from projects.errors import unknown
from projects.methodologies import units
from projects.methodologies.declarations import Option, Parameter
from projects.methodologies.errors import UnitError
from projects.methodologies.methodology import BUILT_IN, MethodologyFile


def declaration_faults(file: MethodologyFile) -> Iterator[str]:
    yield from _clashes(file)
    yield from _unit_faults(file)
    for place, what, names, known in (
        *_references(file),
        *_feature_references(file),
        *_metered_references(file),
    ):
        for name in names:
            if name and name not in known:
                yield f"{place}: {unknown(what, name, known)}"
    yield from _shape_faults(file)
    yield from _purpose_faults(file)


def _clashes(file: MethodologyFile) -> Iterator[str]:
    names = Counter([*BUILT_IN, *file.options, *file.inputs, *file.parameters, *file.equations])
    for name, count in names.items():
        if count > 1:
            yield f"{name}: The name is taken twice. Options and symbols each need their own."
        if not (name.isascii() and name.isidentifier()):
            yield f"{name}: A name has only Latin letters, digits and underscores."


def _unit_faults(file: MethodologyFile) -> Iterator[str]:
    used = [(name, symbol.unit) for name, symbol in file.symbols.items()]
    used += [(key, unit) for key, declared in file.inputs.items() for unit in declared.units]
    used += [(key, unit) for key, table in file.tables.items() for unit in table.columns.values()]
    used += [(key, pollutant.reporting_unit) for key, pollutant in file.pollutants.items()]
    used += [(key, each.shown_unit) for key, each in file.pollutants.items() if each.shown_unit]
    for name, unit in used:
        try:
            units.measure(unit)
        except UnitError as error:
            yield f"{name}: {error}"


Reference = tuple[str, str, Iterable[str], Iterable[str]]


def _references(file: MethodologyFile) -> Iterator[Reference]:
    """Place, kind of name, the names used there, and the names that exist."""
    kinds, equations, parameters = file.asset_kinds, file.equations, file.parameters
    yield "include", "part", file.include, file.parts
    yield "results", "equation", file.results, equations
    yield "headline", "result", (*file.headline, file.claim), file.results
    yield "site_inputs", "input", file.site_inputs, file.inputs
    for key, kind in kinds.items():
        yield key, "input", kind.all_inputs, file.inputs
        yield key, "parameter", kind.parameters, parameters
        yield key, "asset kind", [option.asset_kind for option in kind.options.values()], kinds
    for key, declared in file.inputs.items():
        yield key, "parameter", [declared.gauge_adds, declared.highest_above], parameters
        yield key, "input", [declared.variant_of], file.inputs
        yield key, "asset kind", declared.plausible_for, kinds
    yield "guards", "duty", [file.guards.calibration_duty], file.duties
    for key, consumption in file.guards.consumption.items():
        yield "guards", "input", (key, consumption.product), file.inputs
    for key, parameter in parameters.items():
        yield key, "parameter", [parameter.variant_of], parameters
        yield key, "table", [parameter.table], file.tables
        if table := file.tables.get(parameter.table):
            yield key, "column", [parameter.column or "(none)"], table.columns
    for key, equation in equations.items():
        yield key, "asset kind", equation.assets, kinds
        yield (
            key,
            "asset kind",
            [k for case in equation.cases for k in case.assets],
            equation.assets,
        )
    for check in file.checks:
        yield check.code, "asset kind", check.assets, kinds
        yield check.code, "symbol", [check.symbol], file.symbols
    for key, duty in file.duties.items():
        yield key, "asset kind", duty.assets, kinds
        yield key, "parameter", duty.parameters, parameters
    for key, source in file.sources.items():
        yield key, "asset kind", source.assets, kinds
    for note in file.notes:
        yield note.title, "symbol", note.symbols, file.symbols


def _feature_references(file: MethodologyFile) -> Iterator[Reference]:
    features, symbols = file.features, file.symbols
    codes = [check.code for check in file.checks]
    if power := features.methane_from_power:
        yield "features", "symbol", (power.methane, power.power, power.heating_value), symbols
        yield "features", "asset kind", power.kinds, file.asset_kinds
        band = power.lowest_efficiency, power.highest_efficiency
        yield "features", "parameter", band, file.parameters
    if renewal := features.renewal:
        yield "features", "parameter", renewal.parameters, file.parameters
    if bands := features.ratio_bands:
        yield "features", "result", bands.symbols, file.results
        yield "features", "check", [bands.check], codes
    if guide := features.tier_guide:
        answers = [a for q in guide.questions for a in (q.yes, q.no) if isinstance(a, str)]
        yield "features", "question", answers, [question.key for question in guide.questions]
        yield "features", "option", [guide.option, *(q.sets for q in guide.questions)], file.options
    if emissions := features.emissions:
        yield "features", "result", (emissions.symbol, emissions.low, emissions.high), file.results
    if reports := features.facility_reports:
        shown = (reports.implied, reports.coverage, reports.factor, reports.low, reports.high)
        yield "features", "result", shown, file.results
        yield "features", "input", (reports.activity, reports.emission), file.inputs
        yield "features", "check", [reports.check], codes
    if export := features.nfr_export:
        yield "features", "result", (export.symbol, export.activity), file.results


def _metered_references(file: MethodologyFile) -> Iterator[Reference]:
    if not (metered := file.metered):
        return
    yield "metered", "result", [metered.emissions or "(none)"], file.results
    if metered.availability:
        yield "metered", "result", [metered.availability.symbol], file.results
    if metered.tolerance:
        parts = (each for each in file.equations.values() if each.part_of == metered.emissions)
        emitting = [kind for each in parts for kind in each.assets]
        yield "metered", "kind of asset with emissions", metered.tolerance.assets, emitting
    for limit in metered.limits.values():
        yield limit.key, "result", (limit.symbol, limit.beside, limit.amount), file.results
        yield limit.key, "result", [limit.basis], file.results
        yield limit.key, "input", [limit.per_input], file.inputs
    yield "metered", "equation", [metered.before_filling], file.equations
    if metered.releases:
        yield "metered", "check", metered.releases.checks, [each.code for each in file.checks]
        yield "metered", "equation", [metered.releases.methane], file.equations


def _purpose_faults(file: MethodologyFile) -> Iterator[str]:
    if file.purpose and bool(file.claim) != (file.purpose == "credits"):
        yield 'purpose: Give a claim where the purpose is "credits", and nowhere else.'
    if bool(file.metered) != (file.purpose == "metered_emissions"):
        yield 'purpose: The purpose "metered_emissions" and the table [metered] go together.'
    if not file.metered:
        return
    total = file.equations.get(file.metered.emissions)
    if total and (total.assets or total.per_pollutant or total.kind != "amount"):
        yield f"metered: {total.symbol} must be one amount for the whole site."
    if due := file.metered.report_due:
        try:
            due.day_for(2000)
        except ValueError:
            yield "metered: report_due must be a day that every year has."


def _shape_faults(file: MethodologyFile) -> Iterator[str]:
    own_options = [o for kind in file.asset_kinds.values() for o in kind.options.values()]
    for option in (*file.options.values(), *own_options):
        if option.default is not None and not allows(option, option.default):
            yield f"{option.key}: The default is not one of the option's choices."
    for key, table in file.tables.items():
        for row, cells in table.rows.items():
            if isinstance(cells, tuple) and len(cells) != len(table.columns):
                yield f"{key}: Row {row} needs {len(table.columns)} numbers, one for each column."
    for key, equation in file.equations.items():
        if bool(equation.formula) == bool(equation.cases):
            yield f"{key}: Give either a formula or cases."
        if equation.kind == "ratio" and equation.per == "interval":
            yield f"{key}: A ratio is worked out per month or longer. Make it a level."
    for key, duty in file.duties.items():
        if (duty.months > 0) == (duty.days > 0):
            yield f"{key}: Give either months or days."
    served = {*file.site_inputs, *(n for k in file.asset_kinds.values() for n in k.all_inputs)}
    for key, declared in file.inputs.items():
        if (declared.variant_of or key) not in served:
            yield f"{key}: List the input under site_inputs or under an asset kind."
        if declared.in_interval == "lowest" and declared.kind != "level":
            yield f"{key}: Only a level can be taken at its lowest. Leave out in_interval."
        if declared.on_off and declared.in_interval != "lowest":
            yield f'{key}: A signal must be on throughout. Write in_interval = "lowest".'
        if limit := file.parameters.get(declared.highest_above):
            if declared.in_interval != "lowest":
                yield f'{key}: highest_above goes with in_interval = "lowest". Write both.'
            if limit.unit != declared.unit:
                yield f"{key}: Give it the unit of {limit.symbol}, {limit.unit}."
        if declared.emits and declared.kind != "amount":
            yield f"{key}: Only an amount can be an emission. Leave out emits."
        ambient = file.parameters.get(declared.gauge_adds)
        if ambient and ambient.unit != declared.unit:
            yield f"{key}: Give it the unit of {ambient.symbol}, {ambient.unit}."
    for parameter in file.parameters.values():
        yield from _default_faults(file, parameter)
    claim = file.equations.get(file.claim)
    if claim and (claim.assets or claim.per_pollutant or claim.kind != "amount"):
        yield f"claim: {file.claim} must be one amount for the whole site."


def _default_faults(file: MethodologyFile, parameter: Parameter) -> Iterator[str]:
    if parameter.default is not None and not parameter.source:
        yield f"{parameter.symbol}: A default needs a source."
    table = file.tables.get(parameter.table)
    if not table or parameter.column not in table.columns:
        return
    if not (parameter.row or parameter.per_pollutant):
        yield f"{parameter.symbol}: Say which option picks the table's row."
    if table.columns[parameter.column] != parameter.unit:
        yield f"{parameter.symbol}: Give it its column's unit, {table.columns[parameter.column]}."


def allows(option: Option, value: object) -> bool:
    if option.type == "boolean":
        return isinstance(value, bool)
    if option.type == "asset":
        return isinstance(value, str)
    return not isinstance(value, bool) and value in [choice.value for choice in option.choices]
