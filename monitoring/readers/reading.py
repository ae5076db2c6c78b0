"""The reader's two doors: find out how a file is laid out, or read it as it was read before."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import msgspec
import numpy as np

from monitoring.questions import FISCAL_YEARS
from monitoring.readers import limits, nem12, progress, zones
from monitoring.readers.across import find_across
from monitoring.readers.cell_formats import NOT_CALCULATED
from monitoring.readers.date_systems import counts_from_1904
from monitoring.readers.delimited import detect_separator, read_delimited
from monitoring.readers.encodings import decode, detect_encoding
from monitoring.readers.errors import ReadError
from monitoring.readers.excerpts import Excerpt, excerpt, excerpt_across
from monitoring.readers.extraction import Extraction, Strand
from monitoring.readers.grid import Grid
from monitoring.readers.joining import join, stem_of
from monitoring.readers.layouts import find_layouts, layout_of_unfolded
from monitoring.readers.marks import merged
from monitoring.readers.settings import FIRST_RULES, NEWEST_RULES, Layout, Options, Settings
from monitoring.readers.stated_zones import StatedZone, stated_zone, with_zone_note
from monitoring.readers.table import Note, ProblemLog, Table
from monitoring.readers.time_axes import names_fiscal_years
from monitoring.readers.title_days import title_day, with_day
from monitoring.readers.unfolding import unfold
from monitoring.readers.unit_columns import with_named_units
from monitoring.readers.workbook_size import check_workbook_size
from monitoring.readers.workbooks import is_workbook, read_workbook


class AllMarkedError(ReadError):
    """Quality marks leave no reading. A person may yet have them count in another way."""

    def __init__(self, table: Table) -> None:
        marks = merged(mark for column in table.columns for mark in column.marks)
        lost = [
            f'"{mark}" ({mark.counting})' for mark in marks if mark.counting in ("bad", "unknown")
        ]
        super().__init__(
            "The file holds no readings: every value has a quality mark that is bad or unknown, "
            f"namely {', '.join(lost[:5])}. If such values are good, say how the mark counts."
        )
        self.table = table


class Parsed(NamedTuple):
    table: Table
    grids: list[Grid]
    stated: StatedZone | None = None


def read(
    data: bytes, options: Options | None = None, name: str = "", usual_zone: str | None = None
) -> Table:
    """Raises `ReadError`, or its subclass `AmbiguityError` where a person must choose.

    `usual_zone` holds where neither the options nor the file name a time zone.
    """
    options = options or Options()
    found = parse(data, options, name, usual_zone)
    table = noting_zone(found.table, found.stated, options)
    if not _has_readings(table):
        with _naming(name):
            raise AllMarkedError(table)
    return table


def noting_zone(table: Table, stated: StatedZone | None, options: Options) -> Table:
    return with_zone_note(table, stated, zones.zone_named(options.time_zone)) if stated else table


def parse(data: bytes, options: Options, name: str, usual_zone: str | None) -> Parsed:
    """The work of `read`. The table has no note on its zone yet, and marks may leave it empty."""
    options = msgspec.structs.replace(options, time_zone=zones.zone_named(options.time_zone))
    with _naming(name):
        zones.check_zone(options.time_zone)
        grids, encoding = _new_grids(data, options)
        progress.reached("layout")
        layouts = [each for grid in grids for each in _layouts(grid, options)]
        layouts = layouts or [each for grid in grids for each in _daily_layouts(grid, options)]
        if not layouts:
            _refuse_formulas(grids)
            raise ReadError(
                "No column holds dates with readings beside them. Each row needs its date and "
                "time, such as 2024-01-31 14:15, and then its values."
            )
        _count_from_1904(data, layouts)
        stated = _stated_zone(grids, layouts, usual_zone)
        if stated and stated.offset_minutes is not None:
            for layout in layouts:
                layout.time = msgspec.structs.replace(
                    layout.time, utc_offset_minutes=stated.offset_minutes
                )
        settings = Settings(
            format=NEWEST_RULES,
            encoding=encoding,
            separator=grids[0].separator,
            date_order=options.date_order,
            time_zone=options.time_zone or (stated and stated.zone) or usual_zone,
            decimal_mark=options.decimal_mark,
            sheet=options.sheet,
            marks=options.marks,
            layouts=layouts,
        )
        return Parsed(_whole_table(grids, settings), grids, stated)


def read_again(data: bytes, settings: Settings, name: str = "") -> Table:
    return parse_again(data, settings, name).table


def parse_again(data: bytes, settings: Settings, name: str = "") -> Parsed:
    with _naming(name):
        grids = _grids_again(data, settings)
        return Parsed(_whole_table(grids, settings), grids)


class ColumnInFile:
    """One column read again, without the work of reading all the others."""

    def __init__(self, data: bytes, settings: Settings, name: str) -> None:
        self.settings, self.name = settings, name
        self.grids = _grids_again(data, settings)

    def table(self) -> Table:
        """It holds the column, and any that are named much like it."""
        return _extract(self.grids, self.settings, self._is_akin)

    def excerpt(self, time_ms: int, line: int) -> Excerpt | None:
        """Around one row of the column, which may run on over several sheets."""
        for grid in self.grids:
            layouts = [each for each in self.settings.layouts if each.sheet == grid.sheet]
            if len(self.grids) > 1 and not self._holds(grid, layouts, time_ms):
                continue
            for layout in layouts:
                if found := self._excerpt_across(grid, layout, time_ms, line):
                    return found
            layouts = [each for each in layouts if not each.across]
            if found := excerpt(grid, layouts, self.name, line):
                return found
        return None

    def _excerpt_across(
        self, grid: Grid, layout: Layout, time_ms: int, line: int
    ) -> Excerpt | None:
        """Many readings share a line. So the unfolded rows are read with their places as lines."""
        if not layout.across:
            return None
        found = unfold(grid, layout.across)
        placed = replace(found.grid, lines=np.arange(len(found.grid)) - 1)
        order, zone = self.settings.date_order, self.settings.time_zone
        for strand in Extraction(placed, layout, order, zone, ProblemLog()).strands(self._is_akin):
            column = strand.column
            for place in column.lines[column.times_ms == time_ms]:
                row = int(found.rows[place])
                if self.name.startswith(column.name) and grid.lines[row] == line:
                    return excerpt_across(grid, layout.across, row, int(found.columns[place]))
        return None

    def _is_akin(self, name: str) -> bool:
        return stem_of(name) == stem_of(self.name)

    def _holds(self, grid: Grid, layouts: list[Layout], time_ms: int) -> bool:
        settings = msgspec.structs.replace(self.settings, layouts=layouts)
        columns = _extract([grid], settings, self._is_akin).columns
        return any(
            self.name in (each.name, f"{each.name}, {grid.sheet}")
            and time_ms in each.settled("first").times_ms
            for each in columns
        )


def read_cells(data: bytes, name: str = "") -> Grid:
    """The first sheet as text, for a table that holds records and not readings."""
    return read_sheets(data, Options(), name)[0]


def read_sheets(data: bytes, options: Options, name: str = "") -> list[Grid]:
    """Like `read_cells`, but every visible sheet."""
    with _naming(name):
        grids, _ = _new_grids(data, options)
        if not grids:
            raise ReadError("The workbook is empty.")
        return grids


@contextmanager
def _naming(file: str = "", sheet: str = "") -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        error.file, error.sheet = error.file or file, error.sheet or sheet
        raise


def _new_grids(data: bytes, options: Options) -> tuple[list[Grid], str | None]:
    """A file that was imported has passed the limits of its time, and is not tried again."""
    limits.check_upload_size(len(data))
    if is_workbook(data):
        check_workbook_size(data, options.sheet)
    return _grids(data, options.encoding, options.separator, options.sheet)


def _grids_again(data: bytes, settings: Settings) -> list[Grid]:
    if settings.format > NEWEST_RULES:
        raise ReadError(
            f"The file was imported by version {settings.format} of the reader's rules, and this "
            f"program knows them up to version {NEWEST_RULES}. Upgrade Firedamp."
        )
    grids, _ = _grids(data, settings.encoding, settings.separator, settings.sheet, settings.format)
    return grids


def _grids(
    data: bytes,
    encoding: str | None,
    separator: str | None,
    sheet: str | None,
    rules: int = NEWEST_RULES,
) -> tuple[list[Grid], str | None]:
    if is_workbook(data):
        return read_workbook(data, sheet, rules), None
    encoding = encoding or detect_encoding(data)
    text = decode(data, encoding)
    if not text.strip():
        raise ReadError("The file is empty. Export it again.")
    return [read_delimited(text, separator or detect_separator(text), rules)], encoding


def _layouts(grid: Grid, options: Options) -> list[Layout]:
    with _naming(sheet=grid.sheet):
        layouts = []
        for across, time in find_across(grid):
            layouts.append(layout_of_unfolded(unfold(grid, across).grid, time, options))
            layouts[-1].across = across
            limits.check_table_count(len(layouts))
        return [layout for layout in layouts or find_layouts(grid, options) if layout.values]


def _daily_layouts(grid: Grid, options: Options) -> list[Layout]:
    day = title_day(grid)
    layouts = _layouts(with_day(grid, day), options) if day else []
    return [msgspec.structs.replace(each, title_day=day) for each in layouts if not each.across]


def _count_from_1904(data: bytes, layouts: list[Layout]) -> None:
    serials = [layout for layout in layouts if layout.time.number_form == "serial"]
    if serials and counts_from_1904(data):
        for layout in serials:
            layout.time = msgspec.structs.replace(layout.time, number_form="serial_1904")


def _stated_zone(
    grids: list[Grid], layouts: list[Layout], usual_zone: str | None
) -> StatedZone | None:
    """Above the first table, or on a sheet that only describes the export."""
    first = layouts[0]
    if first.across and first.across.role == "nem12":
        return StatedZone("NEM12, which is UTC+10", 1, nem12.ZONE)
    with_tables = {layout.sheet for layout in layouts}
    places = [
        (grid, (first.across or first).first_row) for grid in grids if grid.sheet == first.sheet
    ]
    places += [(grid, len(grid)) for grid in grids if grid.sheet not in with_tables]
    return next(filter(None, (stated_zone(*place, usual_zone) for place in places)), None)


def _refuse_formulas(grids: list[Grid]) -> None:
    if any((column == NOT_CALCULATED).any() for grid in grids for column in grid.cells):
        raise ReadError(
            "The workbook's formulas were never calculated, so it shows no times with readings. "
            "Open it in a spreadsheet program, calculate it and save it."
        )


def _has_readings(table: Table) -> bool:
    return any(len(column) or column.conflicts for column in table.columns)


def _whole_table(grids: list[Grid], settings: Settings) -> Table:
    progress.reached("values")
    table = _extract(grids, settings, lambda _: True)
    if not _has_readings(table) and not any(column.marks for column in table.columns):
        cause = f" First of all, {table.problems[0]}" if table.problems else " Check the export."
        raise ReadError(f"The file holds no readings.{cause}")
    return table


def _extract(grids: list[Grid], settings: Settings, wanted: Callable[[str], bool]) -> Table:
    by_sheet, log = {grid.sheet: grid for grid in grids}, ProblemLog()
    order, zone = settings.date_order, settings.time_zone
    strands: list[Strand] = []
    zoned = True
    for layout in settings.layouts:
        grid = by_sheet.get(layout.sheet)
        if grid is not None and layout.title_day:
            grid = with_day(grid, layout.title_day)
            log.note("The rows have no dates, so they take that of their title or sheet.")
        if grid is not None and layout.across:
            if names_fiscal_years(grid.row(max(0, layout.across.header_row))):
                log.note(Note.asking(FISCAL_YEARS()))
            grid = unfold(grid, layout.across).grid
        indexes = [*layout.time.roles.values(), *(each.index for each in layout.values)]
        if grid is None or layout.end_row > len(grid) or max(indexes) >= grid.cells.width:
            raise ReadError("The file no longer has the layout that it was imported with.")
        with _naming(sheet=layout.sheet):
            extraction = Extraction(grid, layout, order, zone, log)
            strands += extraction.strands(wanted)
        times = extraction.times
        order = order or times.date_order
        zoned &= bool(zone) or not (np.isnan(times.offset_ms) & ~np.isnan(times.wall_ms)).any()
    columns = join(strands, zone, log, settings.format)
    if settings.format > FIRST_RULES:
        columns = with_named_units(columns)
    problems = sorted(log.listed, key=lambda problem: (problem.sheet, problem.line))
    skipped = [each for layout in settings.layouts for each in layout.skipped]
    settings = msgspec.structs.replace(settings, date_order=order)
    return Table(columns, skipped, problems, dict(log.counts), settings, zoned, log.notes)
