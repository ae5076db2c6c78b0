"""NEM12, the Australian format for interval meters: a record for each register and day.

Record 200 names a register, 300 holds one day of it, and 400 gives the quality of some intervals
of that day. The clock is ten hours ahead of UTC all year.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from monitoring.readers.errors import ReadError
from monitoring.readers.grid import Grid
from monitoring.readers.settings import Across, TimeColumns
from monitoring.readers.unfolded import Unfolded, unfolded

ZONE = "Etc/GMT-10"
TIME = TimeColumns(roles={"date": 0, "clock": 1}, utc_offset_minutes=600)
_FIRST_VALUE = 2
_DAY_MINUTES = 1440
# By the first letter of the quality method. V says that records 400 follow.
_QUALITIES = {"A": "Good", "E": "Estimated", "S": "Estimated", "F": "Estimated", "N": "Bad"}
_UNITS = {each.casefold(): each for each in ("Wh", "kWh", "MWh", "W", "kW", "MW", "kvarh", "kVAh")}


class _Register(NamedTuple):
    name: str
    unit: str
    minutes: int


def find_nem12(grid: Grid) -> Across | None:
    """Some portals leave out record 100, which names the format."""
    records = grid.column(0).drop_nulls().head(3).to_list()
    if grid.cells.width > 24 and records[:2] in (["100", "200"], ["200", "300"]):
        named = records[0] == "200" or grid.row(0)[1].upper() == "NEM12"
        if named and grid.column(0).drop_nulls().str.contains("^[1-59]00$").mean() == 1:
            return Across(role="nem12", header_row=0, first_row=0, end_row=len(grid))
    return None


def unfold_nem12(grid: Grid) -> Unfolded:
    days: list[tuple[int, _Register, list[str]]] = []  # with the quality of each interval
    register = None
    for row, record in enumerate(grid.column(0)):
        cells, line = grid.row(row), int(grid.lines[row])
        if record == "200":
            register = _register(cells, line)
        elif record == "300" and register:
            days.append((row, register, _qualities(cells, register, line)))
        elif record == "400" and days:
            _mark_intervals(days[-1][2], cells, line)
    if not days:
        raise ReadError("The NEM12 file has no record 300, so it holds no readings.")
    counts = [len(qualities) for _, _, qualities in days]
    which = np.repeat(np.arange(len(days)), counts)
    rows = np.array([row for row, _, _ in days])[which]
    columns = np.concatenate([np.arange(count) for count in counts]) + _FIRST_VALUE
    registers = [register for _, register, _ in days]
    clocks = {minutes: _clock_ranges(minutes) for minutes in {each.minutes for each in registers}}
    return unfolded(
        grid,
        rows,
        columns,
        time=[
            ("date", grid.column(1)[rows]),
            ("clock", pl.concat([clocks[each.minutes] for each in registers])),
        ],
        tag=pl.Series([each.name for each in registers])[which],
        unit=pl.Series([each.unit or None for each in registers], dtype=pl.String)[which],
        quality=pl.Series([quality for _, _, qualities in days for quality in qualities]),
    )


def _register(cells: list[str], line: int) -> _Register:
    meter, suffix, unit, minutes = cells[1], cells[4], cells[7], cells[8]
    if not minutes.isdecimal() or not int(minutes) or _DAY_MINUTES % int(minutes):
        raise ReadError(
            f'Record 200 gives "{minutes}" as the minutes of an interval. Export the file again.',
            line=line,
        )
    return _Register(f"{meter} {suffix}", _UNITS.get(unit.casefold(), unit), int(minutes))


def _qualities(cells: list[str], register: _Register, line: int) -> list[str]:
    count = _DAY_MINUTES // register.minutes
    after = cells[_FIRST_VALUE + count :]
    last_value = cells[_FIRST_VALUE + count - 1] if after else ""
    if not after or not after[0][:1].isalpha() or last_value[:1].isalpha():
        raise ReadError(
            f"Record 300 must hold {count} values and then their quality, as an interval has "
            f"{register.minutes} minutes. Export the file again.",
            line=line,
        )
    return [_quality(after[0])] * count


def _mark_intervals(qualities: list[str], cells: list[str], line: int) -> None:
    first, last = (int(cell) if cell.isdecimal() else 0 for cell in cells[1:3])
    if not 1 <= first <= last <= len(qualities):
        raise ReadError(
            f"Record 400 must name intervals from 1 to {len(qualities)}. Export the file again.",
            line=line,
        )
    qualities[first - 1 : last] = [_quality(cells[3])] * (last - first + 1)


def _quality(method: str) -> str:
    return _QUALITIES.get(method[:1].upper(), "Bad")


def _clock_ranges(minutes: int) -> pl.Series:
    clocks = [f"{at // 60:02}:{at % 60:02}" for at in range(0, _DAY_MINUTES + 1, minutes)]
    return pl.Series([f"{start} - {end}" for start, end in pairwise(clocks)])
