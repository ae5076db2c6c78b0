"""A project on a grid of 1 or 5 minutes, from its set-up to its documents."""

import io
import json
from datetime import datetime, timedelta

import openpyxl
import pytest
from django.core.management.base import CommandError

from benchmarks.libreoffice import convert, without_cached_values
from calculations.services.runs import changed_causes
from reports.workbook import workbook
from tests.engine.plants import PER_NM3_T, Mine
from tests.fixtures.people import api_for, client_for
from tests.fixtures.site import DAY_T, command, flare_folder, pdf_pages

DAY = ("--from", "2024-01-01", "--to", "2024-01-01")


def flame_by_minute():
    """Cold for the last 3 minutes of every 15."""
    start = datetime(2024, 1, 1)
    rows = (
        f"{start + timedelta(minutes=n):%Y-%m-%d %H:%M},{(400 if n % 15 > 11 else 1100) + n % 2}"
        for n in range(1440)
    )
    return "\n".join(["time,flame", *rows, ""])


def folder_on(grid, tmp_path):
    description = flare_folder(tmp_path, days=1) / "project.toml"
    files = 'file = [{ path = "flame.csv" }, '
    text = description.read_text().replace("file = [", files)
    description.write_text(f'grid = "{grid}"\n{text}')
    logger = tmp_path / "logger.csv"
    logger.write_text(logger.read_text().replace(",flame", ",spare"))
    (tmp_path / "flame.csv").write_text(flame_by_minute())
    return tmp_path


@pytest.mark.parametrize(("grid", "share"), [("15 min", 0), ("5 min", 10 / 15), ("1 min", 12 / 15)])
def test_a_finer_grid_credits_more_of_the_hot_minutes(db, tmp_path, grid, share):
    command("load", folder_on(grid, tmp_path))
    found = json.loads(command("calculate", "flare", *DAY, "--json")[0])
    assert found["total"]["ER"] == pytest.approx(DAY_T * share, abs=1e-9)


def test_a_folder_with_another_grid_is_refused(db, tmp_path):
    with pytest.raises(CommandError, match="Choose 1 min or 5 min or 15 min"):
        command("load", folder_on("1 h", tmp_path))


def test_the_manager_chooses_the_grid_and_the_pages_follow(site):
    report = site.report()
    before = site.calculate(report)
    route = f"/api/v1/projects/{site.project.slug}/"
    manager = api_for(site.team.project_manager)
    assert manager.patch(route, {"grid": "2 min"}).status_code == 400
    assert manager.patch(route, {"grid": "15 min"}).status_code == 204
    assert manager.get(route).json()["grid"] == ""
    assert manager.patch(route, {"grid": "1 min"}).status_code == 204
    assert manager.patch(route, {"location": "Here"}).status_code == 204
    assert manager.get(route).json()["grid"] == "1 min"
    before.project.refresh_from_db()
    assert changed_causes(before) == ["setup"]
    run = site.calculate(report)
    assert run.results.total["ER"] == pytest.approx(2 * DAY_T)
    address = run.trace_url("flame_temperature[flare]", "2024-01-02")
    page = client_for(site.team.verifier).get(address).text
    assert "2024-01-02 07:00–07:59" in page
    assert "the lowest counts" in page
    assert "1 min" in site.open("verifier", "project-details").text


@pytest.mark.slow
def test_the_pdf_names_the_grid_and_the_pack_replays_on_it(db, tmp_path):
    command("load", folder_on("1 min", tmp_path))
    for name in ("report.pdf", "pack.zip"):
        command("export", "flare", *DAY, "-o", tmp_path / name)
    assert "Calculation interval 1 min" in " ".join(
        pdf_pages((tmp_path / "report.pdf").read_bytes())
    )
    replayed = json.loads(command("replay", tmp_path / "pack.zip", "--json")[0])
    assert replayed["total"]["ER"] == pytest.approx(DAY_T * 12 / 15)


@pytest.mark.slow
def test_the_workbook_takes_the_lowest_flame_temperature_on_every_grid(tmp_path):
    """One minute in each hour is cold, and the thermocouple's late calibration takes 2 % off."""
    shares = {"15 min": 45 / 60, "5 min": 55 / 60, "1 min": 59 / 60}
    for grid in shares:
        plant = Mine(grid=grid).meter("T", ("2024-01-02", 0))
        plant.flame(([1100] * 58 + [860, 400]) * 24, minutes=1, meter="T")
        content = without_cached_values(workbook(plant.calculation()))
        (tmp_path / f"{grid}.xlsx").write_bytes(content)
    convert(sorted(tmp_path.glob("*.xlsx")), "xlsx", tmp_path / "out")
    shares["1 min"] -= (1 - 0.9 / 0.995) / 60  # 860 °C less 2 % of 1,133 K is in the lower band
    for grid, share in shares.items():
        content = (tmp_path / "out" / f"{grid}.xlsx").read_bytes()
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
        totals = {row[0]: row[1] for row in book.worksheets[0].values}
        assert totals["ER"] == pytest.approx(24_000 * PER_NM3_T * share, rel=1e-9)
        meanings = list(book["Intervals"].values)[1]
        assert "Flame temperature, lowest in the interval" in meanings
