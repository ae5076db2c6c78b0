"""Daily reports, whose rows have only a time of day. The title or the sheet names the date."""

import re
from dataclasses import replace

import polars as pl

from monitoring.readers.dates import parse_date
from monitoring.readers.grid import Grid
from monitoring.readers.settings import TitleDay
from monitoring.readers.words import Vocabulary

_CLOCK = r"^([0-9]{1,2}:[0-9]{2})"
_DATE = re.compile(
    r"(?<!\d)(?:\d{4}[-./年]\d\d?[-./月]\d\d?|\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d)"
    r"|\d\d?\.? [^\W\d]{3,9} \d{4}|[^\W\d]{3,9} \d\d?, \d{4})(?!\d)"
)
_MADE_ON = Vocabulary(
    r"""print\w* creat\w+ generat\w+ export\w* issued erstell\w+ \w*druck(?:t|datum) imprim\w+
    \w*печат\w+ сформиров\w+ созда\w+ \w*(?:打印|导出|制表)\w*"""
)
_MOST_TITLE_ROWS, _LEAST_CLOCKS, _MOST_COLUMNS = 20, 3, 3


def title_day(grid: Grid) -> TitleDay | None:
    """Return it if just one date is named, apart from that on which the report was made."""
    for column in range(min(_MOST_COLUMNS, grid.cells.width)):
        rows = grid.column(column).str.contains(_CLOCK).arg_true()
        if len(rows) < _LEAST_CLOCKS or rows[0] > _MOST_TITLE_ROWS:
            continue
        titles = [grid.sheet, *(" ".join(grid.row(row)) for row in range(rows[0]))]
        named = {
            text
            for title in titles
            if not _MADE_ON.occurs_in(title)
            for text in _DATE.findall(title)
            if (spelling := parse_date(text)) and spelling.days
        }
        return TitleDay(named.pop(), column) if len(named) == 1 else None
    return None


def with_day(grid: Grid, day: TitleDay) -> Grid:
    """Return the grid as if each time of day were written with its date."""
    stamps = pl.nth(day.column).str.replace(_CLOCK, f"{day.text} ${{1}}")
    return replace(grid, cells=grid.cells.with_columns(stamps), _stamps={}, _numbers={})
