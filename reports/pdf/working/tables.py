"""The monitored values and the figures calculated from them, as tables that fit a page."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from django.utils.translation import gettext as _

from calculations.engine.formulas.timeline import Grain
from projects import notation
from projects.methodologies.tree import Ref
from reports.pdf.working.branches import WHOLE_PERIOD, Branches, Span
from reports.pdf.working.writing import span_name, symbol_of, whose

MOST_COLUMNS = 8
# Enough that a reader who works from the printed values meets the printed results.
DIGITS = 7
# For a mean that only informs, because the formulas take each interval's own value.
DIGITS_OF_A_MEAN = 4

Item = TypeVar("Item")


class Column(NamedTuple):
    group: str  # the heading over its neighbours and itself, such as the asset
    label: str
    symbol: str
    unit: str
    cells: list[str]


class Row(NamedTuple):
    labels: tuple[str, ...]
    is_total: bool = False


class Table(NamedTuple):
    headings: tuple[str, ...]  # over the rows' labels
    rows: list[Row]
    columns: list[Column]

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each heading with the number of columns under it. None if no column has one."""
        names = [column.group for column in self.columns]
        return [(name, len(list(own))) for name, own in groupby(names)] if any(names) else []

    @property
    def lines(self) -> list[tuple[Row, tuple[str, ...]]]:
        cells = zip(*(column.cells for column in self.columns), strict=True)
        return list(zip(self.rows, cells, strict=True))


def monitored_tables(branches: Branches) -> list[Table]:
    """Return every input that the results or the checks read, and the sums over intervals."""
    plan, methodology = branches.plan, branches.methodology
    inputs = [ref for ref, channel in plan.serving.items() if channel]
    inputs.sort(key=lambda ref: list(methodology.inputs).index(ref.symbol))
    taken = _taken_from_intervals(branches)
    sums = [
        ref
        for ref in branches.used
        if plan.grain(ref) == Grain.INTERVAL and ref.symbol not in methodology.inputs
        if ref in taken or (plan.kind(ref) == "amount" and not branches.is_copy(ref))
    ]
    if branches.is_yearly:
        return _by_place(branches, _by_owner(branches, [*inputs, *sums]))
    owners = _owners(branches, [*inputs, *sums])
    refs = list(owners)
    spans = spans_of_rows(branches, Grain.PART)
    values = {ref: [_value(branches, ref, span) for span in spans] for ref in refs}
    as_measured = _as_measured(branches, refs)
    tables = []
    for own in _in_page_widths(owners):
        rows = rows_of(branches, spans)
        if any(ref in as_measured for ref in own):
            rows.append(Row((_("As measured"),)))
            for ref in own:
                values[ref].append(as_measured.get(ref, values[ref][-1]))
        columns = []
        for ref in own:
            only_informs = plan.kind(ref) == "level" and ref not in taken
            cells = cells_of(values[ref], DIGITS_OF_A_MEAN if only_informs else DIGITS)
            group = whose(branches, Ref("", owners[ref])) or _("The whole site")
            columns.append(_column(branches, ref, group, cells))
        tables.append(Table((_("Month"),), rows, columns))
    return tables


def calculated_tables(branches: Branches, symbols: set[str], shown: set[str]) -> list[Table]:
    """Return the steps from the sums to the results, each after its own terms.

    `symbols` are the equations that the report prints, and `shown` those with a table of their own.
    """
    plan = branches.plan
    refs = [ref for ref in branches.used if _is_a_step(branches, ref, symbols - shown)]
    if branches.is_yearly:
        return _by_place(branches, _by_owner(branches, refs))
    tables = []
    for grain, heading in ((Grain.YEAR, _("Year")), (Grain.PART, _("Month")), (Grain.PERIOD, "")):
        spans = spans_of_rows(branches, grain)
        of_grain = [ref for ref in refs if plan.grain(ref) == grain]
        for own in evenly(of_grain):
            columns = [
                _column(
                    branches,
                    ref,
                    whose(branches, Ref("", ref.asset)),
                    cells_of([_value(branches, ref, span) for span in spans]),
                )
                for ref in own
            ]
            tables.append(Table((heading,), rows_of(branches, spans), columns))
    return tables


def _is_a_step(branches: Branches, ref: Ref, symbols: set[str]) -> bool:
    plan, methodology = branches.plan, branches.methodology
    if plan.grain(ref) == Grain.INTERVAL or ref.symbol in methodology.parameters:
        return False
    if not branches.model.is_equation(ref):
        return True  # such as the share of the year, or what its earlier days hand on
    if ref.symbol not in symbols or branches.is_void(ref) or not branches.variants(ref):
        return False
    if ref.asset and branches.is_copy(ref):
        return False
    # A figure that never changes is in its equation's line already.
    values = branches.evaluation.values(ref, plan.grain(ref))
    is_monitored = bool(plan.channels_below([ref]))
    return is_monitored or plan.grain(ref) >= Grain.YEAR or values.min() != values.max()


def _taken_from_intervals(branches: Branches) -> set[Ref]:
    """Return the terms whose sums or means the formulas of months and years take."""
    coarse = (ref for ref in branches.used if branches.plan.grain(ref) > Grain.INTERVAL)
    return {term for ref in coarse for term in branches.terms(ref)}


def _as_measured(branches: Branches, refs: list[Ref]) -> dict[Ref, float]:
    """Return the period's values without corrections and substitutions, where those differ."""
    calculation = branches.calculation
    if not (calculation.results.corrections or calculation.results.substitutions):
        return {}
    measured = calculation.outcome.plant.plan.evaluate(calculation.measured)
    found = {}
    for ref in refs:
        is_known = measured.known(ref, Grain.PERIOD)[0]
        value = float(measured.values(ref, Grain.PERIOD)[0]) if is_known else math.nan
        if not math.isclose(value, branches.value(ref, WHOLE_PERIOD), rel_tol=1e-9):
            found[ref] = value
    return found


def _by_owner(branches: Branches, refs: list[Ref]) -> list[Ref]:
    owners = ["", *(asset.key for asset in branches.plan.inputs.assets)]
    return sorted(refs, key=lambda ref: owners.index(ref.asset))


def _owners(branches: Branches, refs: list[Ref]) -> dict[Ref, str]:
    """Return the asset that each column stands under, with the site's columns first.

    A channel of the site is shown once for all the assets that take it throughout the period.
    """
    plan = branches.plan
    of_site: dict[str, Ref] = {}
    others = []
    for ref in refs:
        key = plan.serving.get(ref)
        if key and not plan.channels[key].channel.asset and plan.always(ref.asset):
            of_site.setdefault(key, ref)
        else:
            others.append(ref)
    own = {ref: ref.asset for ref in _by_owner(branches, others)}
    return dict.fromkeys(of_site.values(), "") | own


def _by_place(branches: Branches, refs: list[Ref]) -> list[Table]:
    """For a yearly grid: a row for each year of the site, of each asset and of each pollutant."""
    by_place: dict[Ref, list[Ref]] = defaultdict(list)
    for ref in sorted(refs, key=lambda ref: bool(ref.pollutant and not ref.asset)):
        by_place[Ref("", ref.asset, "" if ref.asset else ref.pollutant)].append(ref)
    alike: dict[tuple[str, object], list[Ref]] = defaultdict(list)
    for place, own in by_place.items():
        if place.asset:
            kind = branches.plan.plant.assets[place.asset].kind
            alike[branches.methodology.asset_kinds[kind].label, kind].append(place)
        elif not place.pollutant:
            alike["", ""].append(place)
        elif len(own) > 1:  # else its result is only one more step away
            alike[_("Pollutant"), frozenset(ref.symbol for ref in own)].append(place)
    return [
        table
        for (heading, _key), places in alike.items()
        for table in _tables_of_places(branches, heading, {each: by_place[each] for each in places})
    ]


def _tables_of_places(
    branches: Branches, heading: str, by_place: dict[Ref, list[Ref]]
) -> Iterable[Table]:
    def column_of(ref: Ref) -> Ref:
        return Ref(ref.symbol, pollutant=ref.pollutant if ref.asset else "")

    lines = [(place, year) for place in by_place for year in branches.spans(Grain.YEAR)]
    rows = [
        Row(tuple(filter(None, (whose(branches, place), span_name(branches, year)))))
        for place, year in lines
    ]
    found = {(place, column_of(ref)): ref for place, own in by_place.items() for ref in own}
    columns = []
    for column in dict.fromkeys(column for _place, column in found):
        values = [
            _value(branches, found[place, column], year) if (place, column) in found else math.nan
            for place, year in lines
        ]
        cells = [notation.significant(value, DIGITS) for value in values]
        columns.append(_column(branches, column, "", cells))
    for own in evenly(columns):
        yield Table(tuple(filter(None, (heading, _("Year")))), rows, list(own))


def spans_of_rows(branches: Branches, grain: Grain) -> list[Span]:
    """Months are followed by their totals: each year's, if there are several, and the period's."""
    spans = branches.spans(grain)
    if grain < Grain.YEAR and len(spans) > 1:
        years = branches.spans(Grain.YEAR)
        spans += [*(years if len(years) > 1 else []), WHOLE_PERIOD]
    return spans


def rows_of(branches: Branches, spans: list[Span]) -> list[Row]:
    return [Row((span_name(branches, span),), span.grain > spans[0].grain) for span in spans]


def _value(branches: Branches, ref: Ref, span: Span) -> float:
    """NaN where nothing was read, which the engine takes as zero."""
    plan = branches.plan
    is_read = ref.symbol in branches.methodology.inputs
    is_mean = plan.grain(ref) == Grain.INTERVAL and plan.kind(ref) == "level"
    if (is_read or is_mean) and not branches.is_known(ref, span):
        return math.nan
    if branches.changes_within(ref, span):
        return math.nan
    return branches.value(ref, span)


def cells_of(values: Sequence[float], digits: int = DIGITS) -> list[str]:
    """Return a column's numbers with the same decimals, and no more of them than say something."""
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value))
    if not sizes:
        return [notation.fixed(value, 0) for value in values]
    typical = sizes[(len(sizes) - 1) // 2]
    decimals = max(0, digits - 1 - math.floor(math.log10(typical)))
    while decimals and all(round(size, decimals) == round(size, decimals - 1) for size in sizes):
        decimals -= 1
    return [notation.fixed(value, decimals) for value in values]


def label_of(branches: Branches, ref: Ref) -> str:
    label = branches.methodology.symbol(ref.symbol).label
    key = branches.plan.serving.get(ref)
    if key and branches.plan.channels[key].channel.gauge:
        label = _("%(label)s, gauge") % {"label": label}
    return notation.chemical(f"{label}: {ref.pollutant}" if ref.pollutant else label)


def _column(branches: Branches, ref: Ref, group: str, cells: list[str]) -> Column:
    methodology = branches.methodology
    unit = notation.unit_text(methodology.symbol(ref.symbol).unit)
    if branches.plan.grain(ref) == Grain.INTERVAL and branches.plan.kind(ref) == "level":
        unit = _("mean, %(unit)s") % {"unit": unit} if unit else _("mean")
    return Column(group, label_of(branches, ref), symbol_of(methodology, ref.symbol), unit, cells)


def evenly(items: Sequence[Item], most: int = MOST_COLUMNS) -> list[Sequence[Item]]:
    """Cut into as few tables as fit the page, of about the same width."""
    if not items:
        return []
    width = math.ceil(len(items) / math.ceil(len(items) / most))
    return [items[start : start + width] for start in range(0, len(items), width)]


def _in_page_widths(owners: dict[Ref, str]) -> list[list[Ref]]:
    """Keep each owner's columns together, and let small owners share a table."""
    tables: list[list[Ref]] = []
    for _owner, own in groupby(owners, owners.__getitem__):
        for piece in evenly(list(own)):
            if tables and len(tables[-1]) + len(piece) <= MOST_COLUMNS:
                tables[-1] += piece
            else:
                tables.append(list(piece))
    return tables
