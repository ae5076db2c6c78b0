"""Where each value stands in its file, and the file's cells in blocks that open one by one."""

import zlib
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import polars as pl

from monitoring.array_files import moved_to_disk
from monitoring.arrays import Floats, Ints
from monitoring.readers.excerpts import Excerpt, excerpt, excerpt_across
from monitoring.readers.extraction import Extraction
from monitoring.readers.grid import Grid
from monitoring.readers.reading import Parsed
from monitoring.readers.settings import Layout, Settings
from monitoring.readers.table import Column, ProblemLog
from monitoring.readers.title_days import with_day
from monitoring.readers.unfolding import unfold

_CELLS_IN_A_BLOCK = 100_000


@dataclass(frozen=True)
class Places:
    """Packed, with an entry for each value of a column, in its order."""

    lines: np.ndarray
    layouts: np.ndarray | None = None  # numbers of layouts; none where the line tells which
    columns: np.ndarray | None = None  # of the cells, where time runs across


@dataclass(frozen=True)
class KeptSheet:
    name: str
    lines: np.ndarray  # packed
    rows_in_a_block: int
    blocks: list[np.ndarray]


@dataclass(frozen=True)
class LineIndex:
    layouts: list[Layout]
    sheets: list[KeptSheet]
    # By a column's name, then by which of two values for one time holds, if it has any such.
    places: dict[str, dict[str, Places]]

    def excerpt(self, name: str, repeated: str, row: int) -> Excerpt | None:
        """Return the lines around a column's value, which `row` counts in order of time."""
        by_choice = self.places.get(name, {})
        places = by_choice.get(repeated) or by_choice.get("")
        if places is None or row >= len(lines := _unpacked(places.lines)):
            return None
        line = int(lines[row])
        layout = self.layouts[0 if places.layouts is None else _unpacked(places.layouts)[row]]
        cells = _Cells(next(each for each in self.sheets if each.name == layout.sheet))
        if layout.across and places.columns is not None:
            column = int(_unpacked(places.columns)[row])
            return excerpt_across(cells, layout.across, int(cells.lines.searchsorted(line)), column)
        on_sheet = [e for e in self.layouts if e.sheet == layout.sheet and not e.across]
        return excerpt(cells, on_sheet, name, line)


class _Cells:
    def __init__(self, kept: KeptSheet) -> None:
        self.kept, self.sheet, self.lines = kept, kept.name, _unpacked(kept.lines)
        self._block = cache(lambda number: pl.read_ipc(kept.blocks[number].tobytes()))

    def row(self, index: int) -> list[str]:
        number, row = divmod(index, self.kept.rows_in_a_block)
        return Grid(self._block(number), self.lines).row(row)

    def column(self, index: int) -> pl.Series:
        blocks = (pl.read_ipc(each.tobytes(), columns=[index]) for each in self.kept.blocks)
        return pl.concat(blocks).to_series()


def index_of(parsed: Parsed) -> LineIndex:
    settings = parsed.table.settings
    sheets = {layout.sheet for layout in settings.layouts}
    line_tells_all = len(sheets) == 1 and not any(each.across for each in settings.layouts)
    sources = [] if line_tells_all else _sources(parsed.grids, settings)
    packed_lines: dict[int, np.ndarray] = {}  # columns with no gaps share their lines

    def places_of(column: Column) -> Places:
        return Places(_packed(column.lines), *(_origins(column, sources) if sources else ()))

    places = {}
    for column in parsed.table.columns:
        if column.conflicts:
            places[column.name] = {
                "": places_of(column),
                "first": places_of(column.settled("first")),
                "last": places_of(column.settled("last")),
            }
        elif sources:
            places[column.name] = {"": places_of(column)}
        else:
            if id(column.lines) not in packed_lines:
                packed_lines[id(column.lines)] = _packed(column.lines)
            places[column.name] = {"": Places(packed_lines[id(column.lines)])}
    kept = [_kept(grid) for grid in parsed.grids if grid.sheet in sheets]
    return LineIndex(settings.layouts, kept, places)


@dataclass(frozen=True)
class _Source:
    """The values that one layout gives to one name."""

    name: str
    sheet: str
    layout: int
    times_ms: Ints
    values: Floats
    lines: Ints
    columns: Ints


def _sources(grids: list[Grid], settings: Settings) -> list[_Source]:
    by_sheet, sources = {grid.sheet: grid for grid in grids}, []
    for number, layout in enumerate(settings.layouts):
        grid = by_sheet[layout.sheet]
        if layout.title_day:
            grid = with_day(grid, layout.title_day)
        found = unfold(grid, layout.across) if layout.across else None
        # Many unfolded rows share a line. So they are read with their places as lines.
        read = replace(found.grid, lines=np.arange(len(found.grid)) - 1) if found else grid
        extraction = Extraction(read, layout, settings.date_order, settings.time_zone, ProblemLog())
        for column in (strand.column for strand in extraction.strands(lambda _name: True)):
            lines = grid.lines[found.rows[column.lines]] if found else column.lines
            columns = found.columns[column.lines] if found else np.zeros_like(lines)
            sources.append(
                _Source(
                    column.name, grid.sheet, number, column.times_ms, column.values, lines, columns
                )
            )
    return sources


def _origins(column: Column, sources: list[_Source]) -> tuple[np.ndarray, np.ndarray]:
    """Return the layout and the cell's column of each value."""
    layouts, columns = np.zeros((2, len(column)), np.int64)
    # The last to match holds: the column's own sheet, and on it the first layout.
    in_order = sorted(sources, key=lambda each: (each.sheet == column.sheet, -each.layout))
    for source in in_order if len(column) else ():
        # Joining may have added a sheet or a number to the name.
        suffix = column.name.removeprefix(source.name)
        if not column.name.startswith(source.name) or suffix[:2] not in ("", ", ", " ("):
            continue
        at = column.times_ms.searchsorted(source.times_ms).clip(max=len(column) - 1)
        is_own = (column.times_ms[at] == source.times_ms) & (column.lines[at] == source.lines)
        is_own &= column.values[at] == source.values  # sheets side by side share times and lines
        layouts[at[is_own]], columns[at[is_own]] = source.layout, source.columns[is_own]
    return _packed(layouts), _packed(columns)


def _kept(grid: Grid) -> KeptSheet:
    rows = max(1, _CELLS_IN_A_BLOCK // grid.cells.width)
    packed = (each.write_ipc(None, compression="lz4") for each in grid.cells.iter_slices(rows))
    blocks = moved_to_disk([np.frombuffer(each.getbuffer(), np.uint8)] for each in packed)
    return KeptSheet(grid.sheet, _packed(grid.lines), rows, [block for (block,) in blocks])


def _packed(numbers: Ints) -> np.ndarray:
    steps = np.diff(numbers, prepend=0).astype("<i4")
    return np.frombuffer(zlib.compress(steps.data, 1), np.uint8)


def _unpacked(packed: np.ndarray) -> Ints:
    return np.frombuffer(zlib.decompress(packed.data), "<i4").cumsum(dtype=np.int64)
