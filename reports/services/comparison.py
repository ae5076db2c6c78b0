"""A period's figures beside those of earlier ones: by asset, and per hour of running."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from django.core.cache import cache
from django.utils.translation import gettext as _

from calculations.engine.calculation import outcome_of
from calculations.engine.errors import CalculationError
from calculations.engine.operation import Operation, operation_of
from calculations.engine.results import ENGINE_VERSION
from calculations.models.runs import Run
from calculations.services.reopening import A_MONTH_S, reopen
from calculations.services.runs import latest_runs
from monitoring.models.periods import MonitoringPeriod
from projects import formatting
from reports.services.ledger import verified_reports

MOST_EARLIER = 4
NOTABLE_PERCENT = 10


@dataclass(frozen=True)
class Column:
    """A period, or one year of an inventory."""

    label: str
    run: Run
    span: str
    is_verified: bool
    running_h: dict[str, float]
    figures: dict[str, float]


class Cell(NamedTuple):
    value: float | None
    per_hour: float | None = None
    url: str = ""


@dataclass(frozen=True)
class Row:
    figure: str  # none for the hours of running
    label: str
    unit: str
    cells: list[Cell]  # one for each column

    @property
    def is_per_hour(self) -> bool:
        return len(self.cells) > 1 and all(each.per_hour is not None for each in self.cells[-2:])

    @property
    def change_percent(self) -> float | None:
        """Of the last column against the one before: per hour of running, where both have that."""
        if len(self.cells) < 2:
            return None
        before, now = (c.per_hour if self.is_per_hour else c.value for c in self.cells[-2:])
        return 100 * (now - before) / abs(before) if before and now is not None else None

    @property
    def is_notable(self) -> bool:
        return bool(self.figure) and abs(self.change_percent or 0) >= NOTABLE_PERCENT


class Group(NamedTuple):
    asset: str  # none for the whole site
    name: str
    rows: list[Row]


class Comparison(NamedTuple):
    columns: list[Column]  # oldest first
    groups: list[Group]


def compare_with_earlier(run: Run, is_verified: bool = False) -> Comparison:
    """An earlier period shows its verified figures, or else its latest."""
    earlier = MonitoringPeriod.objects.filter(project=run.project, last_day__lt=run.first_day)
    reports = verified_reports(run.project).filter(period__in=earlier)
    verified = {
        each.period_id: each.submission.run
        for each in reports.select_related("submission__run__project")
        if each.submission
    }
    runs = sorted((latest_runs(run.project, earlier) | verified).values(), key=lambda r: r.last_day)
    columns = [
        c for each in runs[-MOST_EARLIER:] for c in _columns(each, each.period_id in verified)
    ]
    columns = columns[-MOST_EARLIER:] + _columns(run, is_verified)
    return Comparison(columns, _groups(columns))


def _operation(run: Run) -> dict[str, Operation]:
    key = f"operation:{run.pk}:{run.fingerprint}:{ENGINE_VERSION}"
    if (found := cache.get(key)) is None:
        try:
            found = operation_of(outcome_of(reopen(run)))
        except CalculationError:  # today's engine refuses what an earlier one calculated
            found = {}
        cache.set(key, found, A_MONTH_S)
    return dict(found)


def _columns(run: Run, is_verified: bool) -> list[Column]:
    methodology, operations = run.methodology, _operation(run)
    headline = methodology.headline or (methodology.main_symbol,)
    by_span = run.results.years if methodology.by_whole_years else {"": run.results.total}
    columns = []
    for span, results in by_span.items():
        operation = operations.get(span, Operation({}, {}))
        figures = {
            name: value
            for name, value in results.items()
            if isinstance(value, float) and name.partition("[")[0] in headline
        }
        label = span or formatting.day_span(run.first_day, run.last_day)
        figures |= operation.measured
        columns.append(Column(label, run, span, is_verified, operation.running_h, figures))
    return columns


def _groups(columns: list[Column]) -> list[Group]:
    names = {"": _("Whole site")}
    for column in columns:
        names |= {each.key: each.name or each.key for each in column.run.inputs.assets}
    rows: dict[str, list[Row]] = defaultdict(list)
    for asset in dict.fromkeys(key for column in columns for key in column.running_h):
        cells = [Cell(column.running_h.get(asset)) for column in columns]
        rows[asset].append(Row("", _("Hours of running"), "h", cells))
    declaring: dict[str, Run] = {}
    for column in reversed(columns):
        declaring |= {name: column.run for name in column.figures if name not in declaring}
    for figure, source in declaring.items():
        ref = source.methodology.ref_of(figure)
        declared = source.methodology.symbol(ref.symbol)
        is_amount = getattr(declared, "kind", "") == "amount"
        cells = [_cell(column, figure, ref.asset, is_amount) for column in columns]
        label = f"{declared.label}: {ref.pollutant}" if ref.pollutant else declared.label
        rows[ref.asset].append(Row(figure, label, declared.unit, cells))
    return [Group(asset, name, rows[asset]) for asset, name in names.items() if rows[asset]]


def _cell(column: Column, figure: str, asset: str, is_amount: bool) -> Cell:
    if (value := column.figures.get(figure)) is None:
        return Cell(None)
    hours = column.running_h.get(asset)
    per_hour = value / hours if hours and is_amount else None
    return Cell(value, per_hour, column.run.trace_url(figure, column.span))
