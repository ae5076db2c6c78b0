"""The sheet of parameters. Each value is a named cell."""

import itertools
import re
from collections import Counter, defaultdict
from itertools import chain
from typing import Any

import numpy as np

from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.parameters import Entry
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Days
from projects import formatting
from projects.methodologies.tree import Ref
from projects.notation import unit_text
from projects.web.tables import write_text
from reports.workbook.expressions import MOST_TERMS, number_text
from reports.workbook.styles import Styles
from reports.workbook.terms import Term, TermSheet


class Names:
    def __init__(self, book: Any) -> None:
        self._book, self._taken = book, set[str]()

    def define(self, wish: str, address: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9]+", "_", wish).strip("_")[:200]
        if re.fullmatch(r"(?i)[a-z]{1,3}\d+|[rc]|[rc]\d.*|rc\d*|\d.*|true|false|", stem):
            stem = f"_{stem}"  # it would read as a cell's address
        spellings = chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
        name = next(each for each in spellings if each.lower() not in self._taken)
        self._taken.add(name.lower())
        self._book.define_name(name, f"={address}")
        return name


class ParameterSheet:
    def __init__(self, sheet: Any, styles: Styles, names: Names, plan: Binding) -> None:
        self.sheet, self.styles, self.names, self.plan = sheet, styles, names, plan
        self.terms = TermSheet()
        self._named: dict[tuple[Ref, int], str] = {}
        styles.header(sheet, ["Name", "Value", "Unit", "Meaning", "Days", "Source"], [1])
        for column, width in enumerate((28, 16, 14, 58, 26, 70)):
            sheet.set_column(column, column, width)
        sheet.freeze_panes(1, 1)
        used, order = plan.model.below(plan.model.results), list(plan.methodology.parameters)
        for ref in sorted(
            (r for r in used if r.symbol in order), key=lambda r: order.index(r.symbol)
        ):
            for number in dict.fromkeys(plan.parameters[ref].by_day.tolist()):
                self.name(ref, number)

    def name(self, ref: Ref, number: int) -> str:
        ref = self.plan.parameters.shared(ref)
        if (ref, number) not in self._named:
            self._named[ref, number] = self._write(ref, self.plan.parameters[ref].entries[number])
        return self._named[ref, number]

    def _write(self, ref: Ref, entry: Entry) -> str:
        row, declared = len(self._named) + 1, self.plan.methodology.parameters[ref.symbol]
        name = self.names.define(
            f"{ref.symbol}_{ref.key}_{entry.year or ''}", f"Parameters!$B${row + 1}"
        )
        days = entry.record.days if entry.record else Days()
        write_text(self.sheet, row, 0, name, self.styles.bold)
        if entry.value == entry.value:
            self.sheet.write_number(row, 1, entry.value, self.styles.given)
        else:
            write_text(
                self.sheet, row, 1, self.plan.model.blank_key(ref) or "not given", self.styles.given
            )
        meaning = f"{declared.label}: {ref.key}" if ref.key else declared.label
        texts = (
            unit_text(declared.unit),
            meaning,
            formatting.day_span(days.first, days.last),
            entry.source,
        )
        for column, text in enumerate(texts, 2):
            write_text(self.sheet, row, column, text)
        return name

    def _held(self, ref: Ref, parts: range) -> Counter[int]:
        """For each entry, on how many of these days it holds."""
        days = self.plan.timeline.part_days
        return Counter(
            self.plan.parameters[ref].by_day[days[parts.start] : days[parts.stop]].tolist()
        )

    def expression(self, ref: Ref, parts: range) -> str:
        if len(held := self._held(ref, parts)) == 1:
            number = next(iter(held))
            value = self.plan.parameters[ref].entries[number].value
            counts_nowhere = value != value and not self.plan.model.blank_key(ref)
            return f"N({self.name(ref, number)})" if counts_nowhere else self.name(ref, number)
        if len(parts) == 1:
            entries = self.plan.parameters[ref].entries
            by_days = {
                f"N({self.name(ref, n)})*{days}": float(np.nan_to_num(entries[n].value)) * days
                for n, days in held.items()
            }
            return f"(({self._sum(ref, parts, by_days)})/{held.total()})"
        hours, known = (
            self.plan.timeline.hours(Grain.PART),
            ~np.isnan(self.plan.parameters[ref].values),
        )
        weights: dict[str, float] = defaultdict(float)
        values = {}
        for part in (part for part in parts if known[part]):
            text = self.expression(ref, range(part, part + 1))
            weights[text] += float(hours[part])
            values[text] = float(self.plan.parameters[ref].values[part])
        by_hours = {f"{text}*{number_text(h)}": values[text] * h for text, h in weights.items()}
        weighted = self._sum(ref, parts, by_hours)
        return f"(({weighted})/{number_text(sum(weights.values()))})" if weights else "0"

    def known(self, ref: Ref, parts: range) -> str:
        entries = self.plan.parameters[ref].entries
        tests: dict[str, float] = {
            f"ISNUMBER({self.name(ref, n)})": not np.isnan(entries[n].value)
            for n in self._held(ref, parts)
        }
        if len(tests) > MOST_TERMS:
            return f"AND({self._spread(ref, parts, tests)})"
        return f"AND({','.join(tests)})"

    def _sum(self, ref: Ref, parts: range, values: dict[str, float]) -> str:
        """`values` are by formula."""
        if len(values) > MOST_TERMS:
            return f"SUM({self._spread(ref, parts, values)})"
        return "+".join(values)

    def _spread(self, ref: Ref, parts: range, values: dict[str, float]) -> str:
        first, last = (self.plan.timeline.days(Grain.PART, parts[end])[end] for end in (0, -1))
        terms = [Term(ref.key, formula, value) for formula, value in values.items()]
        return self.terms.add(ref.symbol, formatting.day_span(first, last), terms)
