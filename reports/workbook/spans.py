"""The sheets of months, years and the period: a row for each symbol, a column for each span."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from calculations.engine.calculation import Calculation
from calculations.engine.formulas.timeline import Grain
from projects.methodologies.tree import Node, Ref
from projects.notation import unit_text
from projects.web.tables import write_text
from reports.workbook.expressions import Expressions, number_text
from reports.workbook.intervals import IntervalSheet
from reports.workbook.parameters import ParameterSheet
from reports.workbook.styles import MISSING, Styles
from reports.workbook.terms import Term, cached_value, owner_of

FIRST_COLUMN = 3
TITLES = {Grain.PART: "Parts", Grain.MONTH: "Months", Grain.YEAR: "Years", Grain.PERIOD: "Period"}


class SpanSheets:
    """It mirrors how the engine puts longer spans together from shorter ones."""

    def __init__(self, calculation: Calculation, parameters: ParameterSheet) -> None:
        self.evaluation, self.parameters = calculation.evaluation, parameters
        self.plan, self.timeline = self.evaluation.plan, self.evaluation.plan.timeline
        self.intervals = IntervalSheet(
            calculation,
            lambda ref, part: self.term(ref, Grain.PART, part),
            lambda ref, part: self._known(ref, Grain.PART, part),
        )
        # Parts are the months, unless a parameter or an asset's service changes within one.
        self._parts_are_months = self.timeline.count(Grain.PART) == self.timeline.count(Grain.MONTH)
        self.rows: dict[Grain, dict[Ref, list[str]]] = {grain: {} for grain in TITLES}
        self._row_numbers: dict[tuple[Ref, Grain], int] = {}

    def title(self, grain: Grain) -> str:
        return TITLES[Grain.MONTH if grain == Grain.PART and self._parts_are_months else grain]

    def address(self, ref: Ref, grain: Grain, index: int) -> str:
        grain = Grain.PART if grain == Grain.MONTH and self._parts_are_months else grain
        rows = self.rows[grain]
        if ref not in rows:  # its terms get their rows first, so each sheet reads downwards
            rows[ref] = [self._formula(ref, grain, n) for n in range(self.timeline.count(grain))]
            self._row_numbers[ref, grain] = len(rows)
        cell = xl_rowcol_to_cell(self._row_numbers[ref, grain], FIRST_COLUMN + index)
        return f"{self.title(grain)}!{cell}"

    def term(self, ref: Ref, grain: Grain, index: int) -> str:
        own = self.plan.grain(ref)
        if ref.symbol == "in_service":
            return str(int(self.plan.in_service(ref.asset, grain)[index]))
        if ref.symbol in self.plan.methodology.parameters:
            return self.parameters.expression(ref, self.timeline.within(Grain.PART, grain, index))
        if grain < own:
            grain, index = own, self.timeline.around(grain, index, own)
        return self.address(ref, grain, index)

    def _known(self, ref: Ref, grain: Grain, index: int) -> str:
        if ref.symbol in self.plan.methodology.parameters:
            return self.parameters.known(ref, self.timeline.within(Grain.PART, grain, index))
        if self.plan.grain(ref) != Grain.INTERVAL:
            return f"ISNUMBER({self.term(ref, grain, index)})"
        rows, intervals = self.timeline.within(Grain.INTERVAL, grain, index), self.intervals
        if ref.symbol in self.plan.methodology.inputs:
            return f"COUNT({intervals.block(intervals.letter(ref), rows)})>0"
        return f"SUM({intervals.block(intervals.coverage(ref), rows)})>0"

    def blank(self, ref: Ref) -> str:
        return self.plan.model.blank_key(ref) or MISSING

    def _may_be_blank(self, ref: Ref) -> bool:
        return self.plan.model.blank_key(ref) is not None

    def _formula(self, ref: Ref, grain: Grain, index: int) -> str:
        plan = self.plan
        own, kind = plan.grain(ref), plan.kind(ref)
        if grain != own and kind != "ratio":
            return (
                self._mean(ref, own, grain, index)
                if kind == "level"
                else self._total(ref, own, grain, index)
            )
        if not plan.model.is_equation(ref):
            return number_text(float(self.evaluation.values(ref, grain)[index]))
        expressions = Expressions(
            lambda term: self.term(term, grain, index),
            lambda term: self._known(term, grain, index),
            self._may_be_blank,
            partial(self._spread, ref, grain, index),
        )
        return expressions.formula(plan.tree(ref), self.blank(ref))

    def _spread(self, ref: Ref, grain: Grain, index: int, terms: Sequence[tuple[Node, str]]) -> str:
        cells = []
        for node, formula in terms:
            value = self.evaluation.formula(node, grain)[index].item()
            cells.append(Term(owner_of(node), formula, cached_value(value)))
        span = self.timeline.label(grain, index)
        return self.parameters.terms.add(self.plan.result_name(ref), span, cells)

    def _block(self, ref: Ref, fine: Grain, grain: Grain, index: int) -> str:
        """Intervals that lie on several sheets come as several ranges, with commas between."""
        spans = self.timeline.within(fine, grain, index)
        if fine == Grain.INTERVAL:
            return self.intervals.block(self.intervals.letter(ref), spans)
        first, last = (self.address(ref, fine, spans[end]) for end in (0, -1))
        return f"{first}:{last.partition('!')[2]}"

    def _total(self, ref: Ref, own: Grain, grain: Grain, index: int) -> str:
        by_month = own < Grain.PART < grain and not self.plan.methodology.by_whole_years
        block = self._block(ref, Grain.PART if by_month else own, grain, index)
        if true_up := self.plan.true_up(ref, grain):
            return f"SUM({block})+{self.term(true_up, grain, index)}"
        return (
            f'IF(COUNT({block}),SUM({block}),"{self.blank(ref)}")'
            if self._may_be_blank(ref)
            else f"SUM({block})"
        )

    def _mean(self, ref: Ref, own: Grain, grain: Grain, index: int) -> str:
        if own == Grain.INTERVAL:
            intervals, rows = self.intervals, self.timeline.within(own, grain, index)
            letters = intervals.letter(ref), intervals.hours, intervals.coverage(ref)
            by_sheet = zip(*(intervals.blocks(letter, rows) for letter in letters), strict=True)
            pieces = [(block, f"{hours},{covered}") for block, hours, covered in by_sheet]
        else:
            values, hours = (self._block(r, own, grain, index) for r in (ref, Ref("duration")))
            pieces = [(values, hours)]
        weighted = ",".join(f"SUMPRODUCT({block},{weights})" for block, weights in pieces)
        total = ",".join(f"SUMPRODUCT(--ISNUMBER({block}),{weights})" for block, weights in pieces)
        mean = f"{weighted}/{total}" if len(pieces) == 1 else f"SUM({weighted})/SUM({total})"
        return (
            f'IFERROR({mean},"{self.blank(ref)}")'
            if self._may_be_blank(ref)
            else f"IFERROR({mean},0)"
        )

    def cached(self, ref: Ref, grain: Grain, index: int) -> float | str:
        value = float(self.evaluation.values(ref, grain)[index])
        return value if value == value else self.blank(ref)

    def write(self, sheet: Any, styles: Styles, grain: Grain) -> None:
        named = Grain.MONTH if self.title(grain) == TITLES[Grain.MONTH] else grain
        labels = [self.timeline.label(named, n) for n in range(self.timeline.count(grain))]
        styles.header(
            sheet,
            ["Symbol", "Meaning", "Unit", *labels],
            range(FIRST_COLUMN, FIRST_COLUMN + len(labels)),
        )
        for column, width in enumerate((22, 52, 10)):
            sheet.set_column(column, column, width)
        sheet.set_column(
            FIRST_COLUMN, FIRST_COLUMN + len(labels), max(16, *map(len, labels)), styles.figure
        )
        sheet.freeze_panes(1, 1)
        for row, (ref, formulas) in enumerate(self.rows[grain].items(), 1):
            declared = self.plan.methodology.symbol(ref.symbol)
            write_text(sheet, row, 0, self.plan.result_name(ref), styles.bold)
            write_text(sheet, row, 1, declared.label)
            write_text(sheet, row, 2, unit_text(declared.unit))
            for index, formula in enumerate(formulas):
                local = formula.replace(f"{self.title(grain)}!", "")
                sheet.write_formula(
                    row, FIRST_COLUMN + index, local, None, self.cached(ref, grain, index)
                )
