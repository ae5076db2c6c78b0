"""Importing and calculating, against the spreadsheet and against the bare arithmetic."""

import math
import statistics
import time
from collections.abc import Callable
from datetime import date
from functools import cache, partial
from pathlib import Path

from django.db import connection

from benchmarks import floor, libreoffice
from benchmarks.commands import peak_megabytes
from benchmarks.measuring import REPEATS, median_seconds, report, report_ratio, seconds
from benchmarks.plants import LAST_YEAR, Plant, as_csv, hourly_bodies, year_of_readings
from calculations.engine.uncertainty import uncertainty_of
from calculations.services.runs import unstored_run
from monitoring.services.loggers import receive_json
from monitoring.services.merging import merge_blocks
from reports.dossier import Dossier
from reports.pdf.report import report_pdf

one_year = cache(Plant.filled)


@cache
def ten_years() -> Plant:
    return Plant.filled(years=10)


def days_of(plant: Plant) -> list[str]:
    return ["--from", f"{plant.years[0]}-01-01", "--to", f"{LAST_YEAR}-12-31"]


def calculation(folder: Path) -> None:
    table, plant = year_of_readings(), one_year()
    (file := folder / "year.csv").write_bytes(content := as_csv(table))
    ours_t, bare_t = plant.calculate().reductions_t or 0, floor.reductions_t(file)
    if not math.isclose(ours_t, bare_t, rel_tol=1e-9):
        raise RuntimeError(f"The bare script gives {bare_t} t, and Firedamp {ours_t} t.")
    floor_s = median_seconds(partial(floor.reductions_t, file))
    report("(b) The bare polars script", f"{floor_s:.3f} s")
    plain_s = median_seconds(plant.calculate)
    report_ratio("Calculate a plant-year", plain_s, floor_s, "(b)", 5)
    lapses_s = median_seconds(Plant.filled(lapses=6).calculate)
    report_ratio("With six calibration lapses", lapses_s, plain_s, "plain", 3)

    before = _database_bytes()
    imports_s = [seconds(partial(Plant.empty().import_file, content)) for _ in range(REPEATS)]
    each = (_database_bytes() - before) / REPEATS / table.height / (table.width - 1)
    report_ratio("Import a plant-year", statistics.median(imports_s), floor_s, "(b)", 30)
    report("Database space", f"{each:.1f} bytes a reading", "≤ 20", each <= 20)


def uncertainty(folder: Path) -> None:
    plant = one_year()
    days = date(LAST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)

    def with_uncertainty() -> int:
        return len(uncertainty_of(unstored_run(plant.project, *days)[1].outcome).meters)

    what = f"A plant-year with the uncertainty of {with_uncertainty()} meters, in CPU time"
    report_ratio(what, _cpu_seconds(with_uncertainty), _cpu_seconds(plant.calculate), "plain", 15)


def _cpu_seconds(work: Callable[[], object]) -> float:
    """The median, of this process alone."""
    taken_s = []
    for _ in range(REPEATS):
        started = time.process_time()
        work()
        taken_s.append(time.process_time() - started)
    return statistics.median(taken_s)


def decade(folder: Path) -> None:
    plant = ten_years()
    year_s, decade_s = median_seconds(one_year().calculate), median_seconds(plant.calculate)
    report_ratio("Calculate ten years", decade_s, year_s, "one year", 12)
    peak = peak_megabytes("calculate", plant.project.slug, *days_of(plant))
    report("Its memory", f"{peak:.0f} MB", "< 1000 MB", peak < 1000)


def hourly(folder: Path) -> None:
    plant = Plant.empty()
    plant.add_meters()
    logger = plant.add_logger().logger
    for number, body in enumerate(hourly_bodies(year_of_readings())):
        if number % 24 == 0:
            merge_blocks(plant.project)  # as each night; the last day stays unmerged
        receive_json(logger, body)
    if plant.calculate().reductions_t != one_year().calculate().reductions_t:
        raise RuntimeError("The hourly deliveries give other tonnes than the file.")
    plain_s, fed_s = median_seconds(one_year().calculate), median_seconds(plant.calculate)
    report_ratio("After a year of hourly deliveries", fed_s, plain_s, "plain", 2)


def documents(folder: Path) -> None:
    plant = one_year()
    for name, extension, most_s, most_mb in (
        ("PDF", "pdf", 10, None),
        ("workbook", "xlsx", 30, 500),
    ):
        file = folder / f"year.{extension}"
        export = partial(peak_megabytes, "export", plant.project.slug, *days_of(plant), "-o", file)
        peak, taken_s = export(), median_seconds(export, repeats=3, warm=False)
        target = f"< {most_s} s" + (f", {most_mb} MB" if most_mb else "")
        met = taken_s < most_s and peak < (most_mb or math.inf)
        report(f"A year’s {name}, by `mrv export`", f"{taken_s:.1f} s, {peak:.0f} MB", target, met)

    days = date(LAST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)
    warm_s = median_seconds(lambda: report_pdf(Dossier.of_days(plant.project, *days)), repeats=3)
    report("A year’s PDF, in a warm worker", f"{warm_s:.1f} s", "< 10 s", warm_s < 10)

    file.write_bytes(libreoffice.without_cached_values(file.read_bytes()))
    sheet_s = median_seconds(partial(libreoffice.convert, [file], "csv", folder), repeats=3)
    faster = sheet_s / median_seconds(plant.calculate)
    report("(a) LibreOffice loads and recalculates it", f"{sheet_s:.1f} s")
    report("Calculate a plant-year", f"{faster:.0f} × faster than (a)", "≥ 20 ×", faster >= 20)


def _database_bytes() -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_database_size(current_database())")
        return int(cursor.fetchone()[0])
