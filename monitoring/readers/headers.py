"""Names and units for the columns, from the rows above the readings."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, pairwise

from monitoring.readers import words
from monitoring.readers.delimited import SPACES
from monitoring.readers.grid import Grid
from monitoring.readers.settings import TimeColumns

_MOST_ROWS = 14
_TYPE = words.Vocabulary(
    r"""analog(?:ue)? digital discrete counter bool(?:ean)? bit byte d?word [usdl]{0,2}int\d*
    integer long short float\d* double single l?real\d* decimal index numeric number string text
    (?:n?var)?char date_time(?:_?\w+)? time_stamp"""
)


@dataclass(frozen=True)
class Header:
    row: int | None  # the one that holds the names
    names: dict[int, str]
    units: dict[int, str]
    width: int  # 0 where there is no header


def read_header(
    grid: Grid, start: int, first_row: int, time: TimeColumns, columns: list[int]
) -> Header:
    """`columns` are those of the table that do not tell the time."""
    above = {
        row: _aligned(grid, row, first_row, time)
        for row in reversed(range(max(start, first_row - _MOST_ROWS), first_row))
    }
    filled = {row: [c[i] for i in columns if c[i]] for row, c in above.items()}
    lead = min(time.roles.values())
    unit_rows = [row for row in above if _holds_units(above[row][lead], filled[row])]
    row = _names_row(above, filled, unit_rows, time, len(columns))
    if row is None:
        return Header(None, {i: f"column {i + 1}" for i in columns}, {}, 0)
    others = [cells for other, cells in above.items() if other != row and other not in unit_rows]
    unit_row = next((above[each] for each in unit_rows if each != row), None)
    names = _distinct(above[row], others + ([unit_row] if unit_row else []), columns)
    units = {
        i: words.unit_in(above[row][i]) or (words.unbracketed(unit_row[i]) if unit_row else "")
        for i in columns
    }
    written = [i + 1 for i, cell in enumerate(above[row]) if cell]
    return Header(row, names, units, max(written))


def _aligned(grid: Grid, row: int, first_row: int, time: TimeColumns) -> list[str]:
    """Where spaces separate, the one word "time" may head both a date and a time of day."""
    cells = grid.row(row)
    cells[0] = cells[0].lstrip("#% ")
    if grid.separator != SPACES or grid.widths is None:
        return cells
    names = [cell for cell in cells if cell]
    lacking, lead = int(grid.widths[first_row]) - len(names), min(time.roles.values())
    if not 0 <= lacking < len(time.roles):
        return [""] * len(cells)  # names that hold spaces cannot be told apart
    return (names[: lead + 1] + [""] * lacking + names[lead + 1 :] + [""] * len(cells))[
        : len(cells)
    ]


def _holds_units(label: str, cells: list[str]) -> bool:
    known = sum(words.is_unit(cell) or cell[0] + cell[-1] == "[]" for cell in cells)
    return bool(cells) and (words.UNIT.names(label) or known >= len(cells) / 2)


def _names_row(
    above: dict[int, list[str]],
    filled: dict[int, list[str]],
    unit_rows: list[int],
    time: TimeColumns,
    count: int,
) -> int | None:
    def rank(row: int) -> tuple[bool, ...]:
        labels = [above[row][column] for column in time.roles.values()]
        statistics = all(map(words.STATISTIC.names, filled[row]))
        return (
            not all(map(_TYPE.names, filled[row])),
            words.NAMES_ROW.names(labels[0]) and len(filled[row]) >= count / 2,
            any(map(words.TIME.occurs_in, labels)) and not labels[0].endswith(":"),
            row not in unit_rows and not statistics,
        )

    lead = min(time.roles.values())
    wide = [row for row in above if len(filled[row]) >= max(1, count / 3)]
    # What stands far above the widest rows is a preamble, whatever words it holds.
    fullest = max((len(filled[row]) for row in wide), default=0)
    full = [row for row in wide if len(filled[row]) >= 0.8 * fullest]
    near = [row for row in wide if row in full or abs(row - full[0]) == 1]
    near += [row for row in wide if row > full[0] and words.TIME.names(above[row][lead])]
    return max(near, key=rank, default=None)


def _distinct(cells: list[str], others: list[list[str]], columns: list[int]) -> dict[int, str]:
    """Equal names, and the blanks of a merged cell, are told apart by another header row."""
    names = {i: cells[i] for i in columns}
    for left, right in pairwise(columns):
        if names[left] and not names[right] and any(o[left] and o[right] for o in others[:1]):
            names[right] = names[left]
    for name, count in Counter(names.values()).items():
        twins = [i for i in columns if names[i] == name]
        for other in map(_spread, others) if name and count > 1 else ():
            if len({other[i] for i in twins}) == count:
                names |= {i: f"{name}, {other[i]}" for i in twins}
                break
    return {i: name or f"column {i + 1}" for i, name in names.items()}


def _spread(cells: list[str]) -> list[str]:
    return list(accumulate(cells, _or_left))


def _or_left(left: str, cell: str) -> str:
    return cell or left
