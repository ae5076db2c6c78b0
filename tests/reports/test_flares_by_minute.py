"""Five flares on the one-minute grid, from their duties to their documents."""

import json
from datetime import date

import pytest

from calculations.services.runs import calculate_period
from monitoring.folders.loading import load_folder
from monitoring.services.duties import duties_of
from monitoring.services.periods import save_period
from projects.services.access import COMMAND_LINE
from tests.engine.cases import FOLDER
from tests.fixtures.people import client_for, staff
from tests.fixtures.site import command, pdf_pages

DAY = date(2025, 6, 2)


@pytest.fixture
def flares(db):
    return load_folder(COMMAND_LINE, FOLDER / "flares-by-minute")[0]


def test_a_flares_duties_follow_its_options(flares):
    def owners(key):
        return {duty.asset.key for duty in duties_of(flares) if duty.declared.key == key}

    assert owners("flare_test") == {"tested"}
    assert owners("flare_maintenance") == {"tested", "analysed"}
    assert owners("thermocouple") == {"tall", "low", "tested", "analysed"}


def test_the_periods_page_shows_the_losses_and_a_minute_can_be_traced(flares):
    team, period = staff(flares), save_period(COMMAND_LINE, flares, DAY, DAY)
    run = calculate_period(team.plant_manager, period)
    browser = client_for(team.verifier)
    page = browser.get(period.get_absolute_url()).text
    for cause in ("with no flame", "Flare temperature outside", "Flow outside"):
        assert cause in page
    trace = browser.get(run.trace_url("eta_measured[analysed]", "2025-06-02"))
    assert "2025-06-02 07:00–07:59" in trace.text


@pytest.mark.slow
def test_the_report_is_printed_and_the_pack_replays(flares, tmp_path):
    for name in ("report.pdf", "pack.zip"):
        command("export", flares.slug, "--from", str(DAY), "--to", str(DAY), "-o", tmp_path / name)
    assert "TOOL06" in " ".join(pdf_pages((tmp_path / "report.pdf").read_bytes()))
    assert json.loads(command("replay", tmp_path / "pack.zip", "--json")[0])["claimable"] == 330
