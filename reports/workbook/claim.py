"""The last rows of the first sheet: from the reductions to `claimable`, and on to `claimed`."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from calculations.engine.results import Results
from projects.web.tables import write_text
from reports.claims import STEP_LABELS, Claim, year_shares
from reports.workbook.styles import Styles

TOTAL_COLUMN, FIRST_YEAR_COLUMN = 1, 4
TONNES = "t CO₂e"
MEANINGS = STEP_LABELS | {
    "balance": "Negative balance of earlier verified periods",
    "blocking_checks": "Open blocking checks; with any, nothing is claimed",
    "claimable": "What the calculation allows, rounded down to whole tonnes",
    "carried": "Carried from the year before, such as a fraction of a tonne",
    "running_sum": "Balance and reductions up to the year’s end, rounded down",
    "claimed": "What the report adds to the ledger",
}


def _whole_tonnes(formula: str) -> str:
    return f"MAX(0,ROUNDDOWN(ROUND({formula},9),0))"


class ClaimRows:
    def __init__(self, sheet: Any, styles: Styles, first_row: int, reductions_row: int) -> None:
        self.sheet, self.styles = sheet, styles
        self._next_row = first_row
        self._rows = {"reductions": reductions_row}

    def write(self, results: Results, symbol: str, claim: Claim | None) -> None:
        """The sheet is streamed, so each row is finished before the next begins."""
        blocking = sum(check.severity == "blocking" for check in results.checks)
        self._given("balance", results.balance_in_t)
        self._given("blocking_checks", blocking, unit="")
        whole = _whole_tonnes(f"{self._cell('reductions')}+{self._cell('balance')}")
        formula = f"IF({self._cell('blocking_checks')}>0,0,{whole})"
        self._formula("claimable", formula, results.claimable, self.styles.whole)
        if len(results.years) > 1:
            self._write_years(results, symbol)
        if claim:
            self._write_claimed(claim)

    def _write_years(self, results: Results, symbol: str) -> None:
        shares = year_shares(results, symbol)
        columns = range(FIRST_YEAR_COLUMN, FIRST_YEAR_COLUMN + len(shares))
        self._rows["running_sum"] = self._next_row + 1
        for column, share in zip(columns, shares, strict=True):
            # A negative year takes from the years before it, so no year's share is negative.
            limits = [self._cell("running_sum", later) for later in range(column, columns[-1])]
            formula = f"MIN({','.join([*limits, self._cell('claimable')])})"
            if column > columns[0]:
                formula += f"-SUM({self._years('claimable', column - 1)})"
            self._year_formula("claimable", column, formula, share.claimable, self.styles.whole)
        self._begin("carried")
        for column, share in zip(columns, shares, strict=True):
            formula = self._cell("balance")
            if column > columns[0]:
                formula += f"+SUM({self._years('reductions', column - 1)})"
                formula += f"-SUM({self._years('claimable', column - 1)})"
            self._year_formula("carried", column, formula, share.carried_t, self.styles.figure)
        self._begin("running_sum")
        so_far_t = results.balance_in_t
        for column, share in zip(columns, shares, strict=True):
            so_far_t += share.reductions_t
            running = f"{self._cell('balance')}+SUM({self._years('reductions', column)})"
            value = max(0, int(round(so_far_t, 9)))
            self._year_formula("running_sum", column, _whole_tonnes(running), value, None)

    def _write_claimed(self, claim: Claim) -> None:
        steps, figure = claim.steps, self.styles.figure
        reductions, balance = self._cell("reductions"), self._cell("balance")
        if claim.terms.forgone:
            formula = f"-{self._cell('claimable')}"
            self._formula("forgone", formula, steps["forgone"], self.styles.whole)
        if claim.is_restated:
            if claim.terms.forgone:
                formula = f"{balance}+MIN(0,{reductions})"
            else:
                formula = f"MIN(0,{reductions}+{balance})"
            self._formula("negative_balance", formula, steps.get("negative_balance", 0), figure)
            self._given("restated", steps["restated"])
            self._given("owed", steps.get("owed", 0))
        terms = ("claimable", "forgone", "negative_balance", "restated", "owed")
        total = "+".join(self._cell(name) for name in terms if name in self._rows)
        self._formula("claimed", _whole_tonnes(total), claim.claimed, self.styles.whole)

    def _begin(self, name: str, unit: str = TONNES) -> int:
        row = self._rows[name] = self._next_row
        self._next_row += 1
        write_text(self.sheet, row, 0, name, self.styles.bold)
        write_text(self.sheet, row, 2, unit)
        write_text(self.sheet, row, 3, MEANINGS[name])
        return row

    def _given(self, name: str, value: float, unit: str = TONNES) -> None:
        self.sheet.write_number(self._begin(name, unit), TOTAL_COLUMN, value, self.styles.given)

    def _formula(self, name: str, formula: str, value: float | None, style: Any) -> None:
        self.sheet.write_formula(self._begin(name), TOTAL_COLUMN, formula, style, value)

    def _year_formula(self, name: str, column: int, formula: str, value: float, style: Any) -> None:
        self.sheet.write_formula(self._rows[name], column, formula, style, value)

    def _cell(self, name: str, column: int = TOTAL_COLUMN) -> str:
        return str(xl_rowcol_to_cell(self._rows[name], column))

    def _years(self, name: str, last_column: int) -> str:
        return f"{self._cell(name, FIRST_YEAR_COLUMN)}:{self._cell(name, last_column)}"
