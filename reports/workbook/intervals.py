"""The sheet with a row for each interval: readings, their corrections, and the first equations.

Where one sheet cannot hold the rows, they go on over further sheets with the same columns.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from calculations.engine.calculation import Calculation
from calculations.engine.calibrations.adjustments import true_zero
from calculations.engine.formulas.timeline import Grain, Timeline
from calculations.engine.series import Origin
from monitoring.arrays import Floats, Mask
from monitoring.instants import DAY_MS, SPREADSHEET_DAY_OF_1970
from monitoring.readers import zones
from projects.methodologies import units
from projects.methodologies.tree import Node, Ref
from projects.notation import unit_text
from projects.web.tables import MOST_SHEET_ROWS, write_text
from reports.workbook.expressions import MOST_TERMS, Expressions, number_text
from reports.workbook.styles import MISSING, Styles
from reports.workbook.terms import cached_value, owner_of

FIRST_ROW = 4  # as a spreadsheet counts, below three rows of headings
ROW = "{row}"


class SheetColumn(NamedTuple):
    name: str
    meaning: str
    unit: str
    values: Sequence[float | str | None] | Floats
    formula: Callable[[int], str] | None  # for the rows of one part


class IntervalSheet:
    """A column is added when a formula first asks for it."""

    def __init__(
        self,
        calculation: Calculation,
        term: Callable[[Ref, int], str],
        known: Callable[[Ref, int], str],
    ) -> None:
        self.calculation, self.evaluation = calculation, calculation.evaluation
        self.plan, self.grid = calculation.evaluation.plan, calculation.grid
        self._coarser_term, self._coarser_known = term, known
        self.channel_names: Mapping[str, str] = {}  # by key; set it before columns are added
        self.columns: list[SheetColumn] = []
        self._letters: dict[object, str] = {}
        self._term_formulas: dict[object, list[dict[int, str]]] = {}
        self.sheets = _rows_by_sheet(self.plan.timeline)
        self.hours = self._add("hours", "Δt", "Length", "h", self.grid.duration_h)

    def _add(
        self,
        key: object,
        name: str,
        meaning: str,
        unit: str,
        values: Any,
        formula: Callable[[int], str] | None = None,
    ) -> str:
        if key not in self._letters:
            self.columns.append(SheetColumn(name, meaning, unit, values, formula))
            self._letters[key] = xl_col_to_name(len(self.columns))
        return self._letters[key]

    def block(self, letter: str, rows: range) -> str:
        return ",".join(self.blocks(letter, rows))

    def blocks(self, letter: str, rows: range) -> list[str]:
        """Return a column's range on each sheet that holds any of these intervals."""
        found = []
        for title, held in self.sheets.items():
            if shared := _shared(rows, held):
                first, last = (shared[end] - held.start + FIRST_ROW for end in (0, -1))
                found.append(f"{title}!{letter}{first}:{letter}{last}")
        return found

    def letter(self, ref: Ref) -> str:
        if ref not in self._letters:
            self._letters[ref] = self._column_for(ref)
        return self._letters[ref]

    def coverage(self, ref: Ref) -> str:
        name = self.plan.result_name(ref)
        return self._add(
            ("covered", ref),
            f"{name} covered",
            "Share of the interval measured",
            "1",
            self.evaluation.covered(ref),
        )

    def _column_for(self, ref: Ref) -> str:
        plan = self.plan
        if ref.symbol == "duration":
            return self.hours
        declared, values = (
            plan.methodology.symbol(ref.symbol),
            self.evaluation.values(ref, Grain.INTERVAL),
        )
        heading = plan.result_name(ref), declared.label, declared.unit
        if plan.model.is_equation(ref):
            parts = range(plan.timeline.count(Grain.PART))
            formulas = [self._equation(ref, part) for part in parts]
            return self._add(ref, *heading, values, formulas.__getitem__)
        if not (key := plan.serving.get(ref)):
            return self._add(ref, *heading, values)
        used = self._channel(key)
        if plan.always(ref.asset):
            return used
        serving = self.letter(Ref("in_service", ref.asset))
        return self._add(
            ref, *heading, values, lambda _: f'IF({serving}{ROW},{used}{ROW},"{MISSING}")'
        )

    def _channel(self, key: str) -> str:
        """The column that formulas read: the reading itself, unless something is done to it."""
        use, calculation = self.plan.channels[key], self.calculation
        channel, measured, final = (
            use.channel,
            calculation.measured[key].values,
            calculation.series[key],
        )
        change = units.channel_conversion(channel.unit, channel.reading, use.input.unit)
        as_read = (
            (measured - change.offset)
            / change.scale
            / (self.grid.duration_h if channel.reading == "rate" else 1)
        )
        label = self.channel_names.get(key, use.input.label)
        meaning = label + {"counter": ", rise of the counter"}.get(channel.reading, "")
        if use.input.in_interval == "lowest":
            meaning += ", lowest in the interval"
        if use.input.highest_above:
            meaning += f", or highest if above {use.input.highest_above}"
        read = self._add(("read", key), key, meaning, channel.unit, _without_noise(as_read))
        text = f"{read}{ROW}" + f"*{self.hours}{ROW}" * (channel.reading == "rate")
        text += f"*{change.ratio.numerator}" * (change.ratio.numerator != 1)
        text += f"/{change.ratio.denominator}" * (change.ratio.denominator != 1)
        text = f"ROUND({text}+{number_text(change.offset)},10)" if change.shift else text
        factors, zero = calculation.factors[key], true_zero(use.input.unit)
        if (factors != 1).any():
            factor = (
                self._add(
                    ("factor", key), f"{key} factor", "For late or failed calibration", "1", factors
                )
                + ROW
            )
            from_zero = number_text(-zero)
            text = (
                f"IF({factor}=1,{text},({text}+{from_zero})*{factor}-{from_zero})"
                if zero
                else f"{text}*{factor}"
            )
        if text != f"{read}{ROW}" and np.isnan(measured).any():
            text = f'IF(ISNUMBER({read}{ROW}),{text},"{MISSING}")'
        corrected = (measured - zero) * factors + zero
        replaced = ~np.isclose(corrected, final.values, rtol=1e-12, atol=1e-12, equal_nan=True)
        if (replaced := replaced | (final.origin == Origin.SUBSTITUTED)).any():
            text = self._or_substitute(key, key, use.input.unit, replaced, final.values, text)
        if text == f"{read}{ROW}":
            return read
        return self._add(
            ("used", key),
            f"{key} used",
            label,
            use.input.unit,
            final.values,
            lambda _: text,
        )

    def _or_substitute(
        self, key: object, name: str, unit: str, rows: Mask, values: Floats, text: str
    ) -> str:
        cells = [
            value if chosen else None
            for value, chosen in zip(values.tolist(), rows.tolist(), strict=True)
        ]
        cell = (
            self._add(
                ("substitute", key), f"{name} substituted", "By an approved rule", unit, cells
            )
            + ROW
        )
        return f"IF(ISBLANK({cell}),{text},{cell})"

    def _equation(self, ref: Ref, part: int) -> str:
        plan, evaluation = self.plan, self.evaluation
        guarded = plan.reliance(ref).terms

        def lacks(term: Ref) -> bool:
            return bool(np.isnan(evaluation.values(term, Grain.INTERVAL)).any())

        def cell(term: Ref) -> str:
            own = plan.grain(term) == Grain.INTERVAL or term.symbol == "in_service"
            return self.letter(term) + ROW if own else self._coarser_term(term, part)

        def known(term: Ref) -> str:
            if plan.grain(term) == Grain.INTERVAL:
                return f"{self.coverage(term)}{ROW}>0"
            return self._coarser_known(term, part)

        nothing = "0" if plan.kind(ref) == "amount" else f'"{MISSING}"'
        spread = partial(self._spread, ref, part)
        expressions = Expressions(
            cell, known, lambda term: term not in guarded and lacks(term), spread
        )
        text = expressions.formula(plan.tree(ref), MISSING).replace(f'"{MISSING}"', nothing)
        if (share := evaluation.counted_share(ref)) is not None:
            meaning = "Share of the time in which all its terms were measured"
            column = self._add(
                ("share", ref), f"{plan.result_name(ref)} counts", meaning, "1", share
            )
            text = f"({text})*{column}{ROW}"
        if gappy := {term: cell(term) for term in guarded if lacks(term)}:
            is_long = len(gappy) > MOST_TERMS
            cells = spread(list(gappy.items())) if is_long else ",".join(gappy.values())
            text = f"IF(COUNT({cells})={len(gappy)},{text},{nothing})"
        if (override := evaluation.overrides.get((ref.symbol, ref.asset))) is not None:
            rows, unit = (
                ~np.isnan(override) & plan.in_service(ref.asset),
                plan.methodology.symbol(ref.symbol).unit,
            )
            text = self._or_substitute(ref, plan.result_name(ref), unit, rows, override, text)
        return text

    def _spread(self, ref: Ref, part: int, terms: Sequence[tuple[Node, str]]) -> str:
        """Give each term a column. They are added for the first part, and serve the others too."""
        key = "terms", ref, tuple(node for node, _formula in terms)
        if key not in self._term_formulas:
            self._term_formulas[key] = [{} for _ in terms]
        letters = []
        for number, (node, formula) in enumerate(terms):
            by_part = self._term_formulas[key][number]
            by_part[part] = f'IFERROR({formula},"{MISSING}")'
            if (key, number) not in self._letters:
                found = self.evaluation.formula(node, Grain.INTERVAL).tolist()
                name = f"{self.plan.result_name(ref)}, term {number + 1}"
                values = [cached_value(each) for each in found]
                self._add((key, number), name, owner_of(node), "", values, by_part.__getitem__)
            letters.append(self._letters[key, number])
        return f"{letters[0]}{ROW}:{letters[-1]}{ROW}"

    def write(self, sheet: Any, styles: Styles) -> None:
        """The sheet's name says which of `sheets` it is."""
        sheet.freeze_panes(FIRST_ROW - 1, 1)
        sheet.set_column(0, 0, 18, styles.moment)
        for number, column in enumerate(self.columns, 1):
            sheet.set_column(number, number, 14, None if column.formula else styles.given)
        styles.header(
            sheet, ["Start", *(c.name for c in self.columns)], range(1, len(self.columns) + 1)
        )
        sheet.set_row(1, 38)
        notes = (
            [self.grid.time_zone, *(c.meaning for c in self.columns)],
            ["", *(unit_text(c.unit) for c in self.columns)],
        )
        for row, texts in enumerate(notes, 1):
            for number, text in enumerate(texts):
                write_text(sheet, row, number, text, styles.note)
        held = self.sheets[sheet.name]
        for part, bounds in enumerate(pairwise(self.plan.timeline.bounds[Grain.PART].tolist())):
            if rows := _shared(range(*bounds), held):
                first_row = rows.start - held.start + FIRST_ROW - 1
                self._write_rows(sheet, part, slice(rows.start, rows.stop), first_row)

    def _write_rows(self, sheet: Any, part: int, rows: slice, first_row: int) -> None:
        wall_ms = zones.wall_clock(self.grid.start_ms[rows], self.grid.time_zone)
        formulas = [None, *(column.formula and column.formula(part) for column in self.columns)]
        blocks = (column.values[rows] for column in self.columns)
        cells = [
            (wall_ms / DAY_MS + SPREADSHEET_DAY_OF_1970).tolist(),
            *(b.tolist() if isinstance(b, np.ndarray) else b for b in blocks),
        ]
        for row, values in enumerate(zip(*cells, strict=True), first_row):
            own = str(row + 1)
            for column, (formula, value) in enumerate(zip(formulas, values, strict=True)):
                if formula:
                    sheet.write_formula(
                        row,
                        column,
                        formula.replace(ROW, own),
                        None,
                        value if value == value else MISSING,
                    )
                elif value != value:
                    sheet.write_string(row, column, MISSING)
                elif value is not None:
                    sheet.write_number(row, column, value)


def _rows_by_sheet(timeline: Timeline) -> dict[str, range]:
    """A sheet ends with a year if it can, or else with a month."""
    room, count = MOST_SHEET_ROWS - FIRST_ROW + 1, timeline.count(Grain.INTERVAL)
    sheets: dict[str, range] = {}
    start = 0
    while start < count:
        for grain in (Grain.YEAR, Grain.MONTH, Grain.INTERVAL):
            bounds = timeline.bounds[grain]
            if (end := int(bounds[bounds <= start + room][-1])) > start:
                break
        sheets[f"Intervals_{len(sheets) + 1}" if sheets else "Intervals"] = range(start, end)
        start = end
    return sheets


def _shared(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def _without_noise(values: Floats) -> Floats:
    """Converting a reading there and back must not turn 768.4 into 768.4000000000001."""
    rounded = np.round(values, 8)
    return np.where(np.isclose(rounded, values, rtol=1e-13, atol=1e-12), rounded, values)
