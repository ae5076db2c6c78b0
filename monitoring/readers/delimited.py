"""From delimited text to a grid, keeping each row's line number."""

import csv
import re
from itertools import pairwise

import numpy as np
import polars as pl

from monitoring.readers import limits
from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.plain_text import PADDING, split_plain
from monitoring.readers.settings import FIRST_RULES, NEWEST_RULES

SPACES = " "  # as a separator: any run of spaces
WIDE_SPACES = "  "  # a run of two or more, so that names and stamps may hold one
_SEPARATORS = "\t;|,"
_BREAK = "\x1f"
_MAX_LINES_IN_A_CELL = 50
_NUMBER_OR_STAMP = re.compile(
    r"[+-]?\d([\d.,']*\d)?([eE][+-]?\d+)?"
    r"|(\d{1,4}[-./]\d{1,2}([-./]\d{1,4})?)?[ T]*(\d{1,2}:\d\d(:\d\d(\.\d+)?)?)?"
)


def detect_separator(text: str) -> str:
    """The separator that lays bare the most numbers and stamps."""
    if declared := re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE):
        return declared[1]
    sample = text[:20_000].split("\n")[:60] + text[-20_000:].split("\n")[-40:]
    sample = [line[:1000].replace("\0", "") for line in sample]
    scores = {separator: _recognised(sample, separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    spaced = _recognised(sample, SPACES)
    if scores[best] and not (spaced > 2 * scores[best] and best == "," and _all_spaced(sample)):
        return best
    if (
        not scores[best]
        and (found := [s for s in "\t;|," if sum(s in x for x in sample) > 2][:1])
        and (found != [","] or not spaced)
    ):
        return found[0]
    wide = _recognised([re.sub(" {2,}", "\t", line.strip()) for line in sample], "\t")
    return WIDE_SPACES if wide >= spaced else SPACES


def _all_spaced(sample: list[str]) -> bool:
    return any(
        len(cells := line.split()) > 1 and all(map(_NUMBER_OR_STAMP.fullmatch, cells))
        for line in sample
    )


def _recognised(sample: list[str], separator: str) -> int:
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in sample)
    cells = (cell.strip(" '=\"") for row in rows if len(row) > 1 for cell in row)
    return sum(len(cell) for cell in cells if _NUMBER_OR_STAMP.fullmatch(cell))


def read_delimited(text: str, separator: str, rules: int = NEWEST_RULES) -> Grid:
    if (len(separator) != 1 and separator != WIDE_SPACES) or separator in '"\n':
        raise ReadError(f'"{separator}" cannot separate cells. Give one character, such as ; or ,')
    limits.check_shape(text.count("\n"), 1)
    cut_short = not text.endswith("\n")
    if plain := split_plain(text, separator):
        cells = plain.cells.select(_tidy(pl.all(), False)) if plain.is_padded else plain.cells
        return Grid(
            cells, plain.lines, plain.widths, separator=separator, cut_short=cut_short, rules=rules
        )
    rows = pl.Series([text]).str.split("\n").explode().alias("text").to_frame()
    rows = rows.with_row_index("line", 1).filter(pl.col("text") != "")
    if "\0" in text:  # what a logger leaves where it lost power; inside a line they spoil a cell
        rows = rows.with_columns(pl.col("text").str.strip_chars("\0"))
    quoted = '"' in text
    if quoted and separator not in (SPACES, WIDE_SPACES):
        rows = _join_quoted_lines(rows, separator)
    parts = _split(rows["text"], separator, quoted)
    widths = parts.list.len().cast(pl.Int64).to_numpy()
    lines = rows["line"].cast(pl.Int64).to_numpy()
    widest = int(widths.argmax())
    limits.check_shape(len(rows), int(widths[widest]), int(lines[widest]))
    cells = parts.to_frame().select(
        _tidy(pl.first().list.get(index, null_on_oob=True), quoted).alias(str(index))
        for index in range(widths[widest])
    )
    if rules > FIRST_RULES and '=""' in text:  # ="2024-03-14", quoted once more as a cell
        cells = cells.select(pl.all().str.replace(r'^="(.*)"$', "${1}").replace("", None))
    return Grid(cells, lines, widths, separator=separator, cut_short=cut_short, rules=rules)


def _split(lines: pl.Series, separator: str, quoted: bool) -> pl.Series:
    if separator == SPACES:
        return lines.str.extract_all(r'"[^"]*"|\S+')
    if separator == WIDE_SPACES:
        return lines.str.strip_chars().str.replace_all(r"\s{2,}", _BREAK).str.split(_BREAK)
    if not quoted:
        return lines.str.split(separator)
    mark = _escaped(separator)
    plain = rf'(?:"[^"{mark}]*"|[^"{mark}]*)'
    if lines.str.contains(rf"^{plain}(?:{mark}{plain})*$").all():
        return lines.str.split(separator)
    cells = (lines + separator).str.extract_all(rf'(?: *"(?:[^"]|"")*" *|[^{mark}]*){mark}')
    return cells.list.eval(pl.element().str.strip_suffix(separator))


def _escaped(separator: str) -> str:
    return rf"\u{ord(separator):04x}"


def _tidy(cell: pl.Expr, quoted: bool) -> pl.Expr:
    cell = cell.str.strip_chars(PADDING)
    if quoted:
        inner = cell.str.strip_prefix("=").str.strip_prefix('"').str.strip_suffix('"')
        cell = inner.str.replace_all('""', '"', literal=True).str.strip_chars()
    return cell.replace("", None)


def _join_quoted_lines(rows: pl.DataFrame, separator: str) -> pl.DataFrame:
    """Join the lines of a cell that holds line breaks. A stray quote swallows nothing."""
    odd = (rows["text"].str.count_matches('"', literal=True) % 2 == 1).arg_true().to_list()
    if len(odd) < 2:
        return rows
    mark = _escaped(separator)
    cell = rf'(?:"(?:[^"]|"")*"|[^"{mark}\n]*)'
    record = re.compile(rf"{cell}(?:{mark}{cell})*")
    texts, keep = rows["text"].to_list(), np.ones(len(rows), bool)
    for first, last in pairwise(odd):
        if not keep[first] or last - first > _MAX_LINES_IN_A_CELL:
            continue
        joined = "\n".join(texts[first : last + 1])
        own_rows = any(_is_sibling(texts[first], s, separator) for s in texts[first + 1 : last + 1])
        if not own_rows and record.fullmatch(joined):
            texts[first] = joined
            keep[first + 1 : last + 1] = False
    return rows.with_columns(text=pl.Series(texts)).filter(pl.Series(keep))


def _is_sibling(first: str, other: str, separator: str) -> bool:
    return other[:1].isdigit() and other.count(separator) >= max(1, first.count(separator))
