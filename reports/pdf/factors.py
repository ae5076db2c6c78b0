"""Parameters that have a value for each pollutant, side by side."""

from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from calculations.engine.formulas.parameters import Entry
from projects import formatting, notation
from projects.methodologies.tree import Ref
from reports.pdf.sections import ParameterRow
from reports.pdf.working.branches import Branches
from reports.pdf.working.tables import Column, Row, Table, evenly
from reports.pdf.working.writing import symbol_of, whose


class FactorTable(NamedTuple):
    table: Table
    sources: list[str]  # a value cites one by its number, counted from 1


def factor_tables(branches: Branches, parameters: list[ParameterRow]) -> list[FactorTable]:
    by_column: dict[Ref, dict[str, ParameterRow]] = defaultdict(dict)
    for row in parameters:
        if row.declared.per_pollutant:
            by_column[row.place._replace(pollutant="")][row.place.pollutant] = row
    return [
        _table(branches, {column: by_column[column] for column in own})
        for own in evenly(list(by_column), most=6)
    ]


def _table(branches: Branches, by_column: dict[Ref, dict[str, ParameterRow]]) -> FactorTable:
    methodology = branches.methodology
    pollutants = [
        key for key in methodology.pollutants if any(key in own for own in by_column.values())
    ]
    numbers: dict[str, int] = {}

    def cited(entry: Entry) -> str:
        number = numbers.setdefault(_source(entry), len(numbers) + 1)
        return f"{formatting.exact(entry.value)}\N{NO-BREAK SPACE}[{number}]"

    columns = []
    for column, rows in by_column.items():
        declared = methodology.parameters[column.symbol]
        cells = [
            "\n".join(map(cited, rows[key].entries)) if key in rows else notation.MISSING
            for key in pollutants
        ]
        columns.append(
            Column(
                whose(branches, column),
                notation.chemical(declared.label),
                symbol_of(methodology, column.symbol),
                notation.unit_text(declared.unit),
                cells,
            )
        )
    rows_shown = [Row((notation.chemical(key),)) for key in pollutants]
    return FactorTable(Table((_("Pollutant"),), rows_shown, columns), list(numbers))


def _source(entry: Entry) -> str:
    if not entry.record:
        return _("Default. %(source)s") % {"source": entry.source}
    values = {"source": entry.source}
    if entry.record.by_year:
        years = sorted(entry.record.by_year.items())
        listed = (f"{year}: {notation.quantity(value, entry.record.unit)}" for year, value in years)
        values["days"] = "; ".join(listed)
    elif entry.record.days.first or entry.record.days.last:
        values["days"] = formatting.day_span(entry.record.days.first, entry.record.days.last)
    else:
        return _("The project’s own value. %(source)s") % values
    return _("The project’s own value (%(days)s). %(source)s") % values
