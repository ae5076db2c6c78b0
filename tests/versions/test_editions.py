"""An inventory of 1,000 kt of coke moves from the factors of 2009 to those of 2026."""

import csv
import io
from datetime import date

import pytest

from calculations.services.inventory import inventory_of
from calculations.services.runs import calculate_period
from monitoring.folders.loading import load_folder
from monitoring.services.periods import save_period
from projects.services.access import COMMAND_LINE
from tests.fixtures.people import api_for, client_for, staff
from tests.fixtures.site import command, pdf_pages

PROJECT = """
format = 1
slug = "coke"
name = "Coke"
methodology = "emep-1b1b-2009"
time_zone = "UTC"
asset = [{ key = "ovens", kind = "coke_ovens" }]
channel = [{ key = "coke", asset = "ovens", input = "activity", unit = "kt", reading = "amount" }]
file = [{ path = "yearly.csv", interval = "1 year" }]
"""


def test_a_project_compares_the_editions_moves_and_reports_the_difference(db, tmp_path):
    (tmp_path / "project.toml").write_text(PROJECT)
    (tmp_path / "yearly.csv").write_text("time,coke\n2023,1000\n2024,2000\n")
    project, _ = load_folder(COMMAND_LINE, tmp_path)
    team = staff(project)
    periods = [
        save_period(COMMAND_LINE, project, date(year, 1, 1), date(year, 12, 31))
        for year in (2023, 2024)
    ]
    for period in periods:
        calculate_period(team.plant_manager, period)
    api, browser = api_for(team.project_manager), client_for(team.project_manager)
    route = "/api/v1/projects/coke/"

    def compared():
        rows = api.get(f"{route}periods/recalculation/").json()["rows"]
        return {(row["pollutant"], row["year"]): row for row in rows}

    rows = compared()
    dust, dioxins = rows["TSP", "2024"], rows["PCDD_F", "2023"]
    assert (dust["before"], dust["after"], dust["difference"]) == pytest.approx((220, 694, 474))
    assert dust["difference_percent"] == pytest.approx(100 * 237 / 110)
    assert (dioxins["before"], dioxins["unit"]) == ("NA", "g I-TEQ")
    assert dioxins["after"] == pytest.approx(3)
    assert (rows["BC", "2023"]["before"], rows["CO", "2023"]["difference"]) == ("NE", None)
    assert "Move to the later edition" in browser.get(project.url("recalculation")).text
    assert "347 g of dust" in browser.get(project.url("methodology-versions")).text
    choice = {"version": "emep-1b1b-2026", "period": periods[1].pk}
    assert "I-TEQ" in browser.get(project.url("methodology-effect"), choice).text

    moved = browser.post(project.url("methodology-adopt"), choice | {"reason": "Current factors"})

    assert moved.status_code == 302
    project.refresh_from_db()
    run = calculate_period(team.plant_manager, periods[1])
    assert run.methodology.key == "emep-1b1b-2026"
    assert compared() == rows
    download = browser.get(project.url("recalculation"), {"as": "csv"}).getvalue()
    table = list(csv.reader(io.StringIO(download.decode("utf-8-sig"))))
    assert len(table) == len(rows) + 1
    for address in (project.url("periods"), periods[1].get_absolute_url()):
        assert "I-TEQ" in browser.get(address).text

    header, years = inventory_of(project).nfr_table()
    old, new = (dict(zip(header, year, strict=True)) for year in years)
    assert (old["PCDD/F [g I-TEQ]"], old["BC [kt]"]) == ("NA", "NE")
    assert (new["PCDD/F [g I-TEQ]"], new["TSP [kt]"]) == pytest.approx((6, 0.694))
    assert (new["GNFR sector"], new["Biomass [TJ NCV]"]) == ("D_Fugitive", "NA")

    days = ("--from", "2024-01-01", "--to", "2024-12-31")
    command("export", "coke", *days, "-o", tmp_path / "report.pdf")
    text = " ".join(pdf_pages((tmp_path / "report.pdf").read_bytes()))
    assert "Recalculation against the edition before" in text
    assert "474" in text
