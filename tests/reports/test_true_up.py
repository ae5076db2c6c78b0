"""The second half of a capped year, from its folder to its page, its PDF and its pack."""

import json
import subprocess
from datetime import date, datetime

import pytest
from django.utils.html import strip_tags

from calculations.services.runs import calculate_period, is_stale
from monitoring.folders.loading import load_folder
from monitoring.services.elsewhere import record_reported_elsewhere
from monitoring.services.journal import add_entry
from monitoring.services.periods import save_period
from projects.services.access import COMMAND_LINE
from projects.services.files import store_file
from reports.services.drafts import set_forgone, start_report
from reports.services.uncapped_reports import reported_without_true_up
from tests.fixtures.people import client_for, staff
from tests.fixtures.site import DAY_T, command
from tests.instance import ROOT

SECOND_HALF = ("--from", "2024-07-01", "--to", "2024-12-31")
LINE = "True-up of the year's earlier periods"


@pytest.fixture
def project(db):
    return load_folder(COMMAND_LINE, ROOT / "tests" / "slips" / "cap-split")[0]


def test_the_page_and_the_terminal_show_the_true_up_as_a_line(project):
    period = save_period(COMMAND_LINE, project, date(2024, 7, 1), date(2024, 12, 31))
    run = calculate_period(COMMAND_LINE, period)
    true_up = run.results.total["BE_true_up"]
    assert true_up < -20_000
    client = client_for(staff(project).verifier)
    page = strip_tags(client.get(period.get_absolute_url(), follow=True).text)
    assert f"{LINE}−{-true_up:,.1f}" in page.replace("&#x27;", "'")
    assert "belongs to no month" in client.get(run.trace_url("ER", "")).text
    assert "1 Jan" in client.get(run.trace_url("Q_COG_earlier", "2024")).text
    assert "True-up " in command("calculate", "cap-split", *SECOND_HALF)[0]


def test_forgoing_the_first_half_reaches_the_second(project):
    first = save_period(COMMAND_LINE, project, date(2024, 1, 1), date(2024, 6, 30))
    second = save_period(COMMAND_LINE, project, date(2024, 7, 1), date(2024, 12, 31))
    run = calculate_period(COMMAND_LINE, second)
    set_forgone(COMMAND_LINE, start_report(COMMAND_LINE, first), "No calibration can be had")
    assert is_stale(run)
    (days,) = calculate_period(COMMAND_LINE, second).inputs.earlier_forgone_days
    assert (days.first, days.last) == (first.first_day, first.last_day)


def test_days_reported_elsewhere_are_left_out_like_forgone_ones(project):
    second = save_period(COMMAND_LINE, project, date(2024, 7, 1), date(2024, 12, 31))
    run = calculate_period(COMMAND_LINE, second)
    paper = store_file(COMMAND_LINE, project, "report.txt", b"An earlier report")
    span = {"first_day": date(2024, 1, 1), "last_day": date(2024, 6, 30)}
    record_reported_elsewhere(COMMAND_LINE, project, reference="No. 1", evidence=paper, **span)
    assert is_stale(run)
    (days,) = calculate_period(COMMAND_LINE, second).inputs.earlier_forgone_days
    assert (days.first, days.last) == tuple(span.values())


def test_only_the_next_period_settles_reports_that_had_no_true_up(site):
    site.report(1, 2, signatures=3)
    site.period(3, 4)
    (paid,) = reported_without_true_up(site.project, date(2024, 1, 3), ["ER"])
    assert (paid.first_day, paid.last_day) == (date(2024, 1, 1), date(2024, 1, 2))
    assert paid.figures == {"ER": pytest.approx(2 * DAY_T)}
    assert reported_without_true_up(site.project, date(2024, 1, 5), ["ER"]) == ()
    assert reported_without_true_up(site.project, date(2025, 1, 3), ["ER"]) == ()


@pytest.mark.slow
def test_the_pdf_shows_it_and_the_pack_replays_it(project, tmp_path):
    for name in ("report.pdf", "pack.zip"):
        command("export", "cap-split", *SECOND_HALF, "-o", tmp_path / name)
    calculated = json.loads(command("calculate", "cap-split", *SECOND_HALF, "--json")[0])
    assert json.loads(command("replay", tmp_path / "pack.zip", "--json")[0])["total"] == (
        pytest.approx(calculated["total"])
    )
    arguments = ["pdftotext", "-layout", tmp_path / "report.pdf", "-"]
    text = subprocess.run(arguments, capture_output=True, text=True, check=True).stdout
    figure = f"−{-calculated['total']['BE_true_up']:,.2f}"
    assert any("True-up" in line and line.count(figure) == 2 for line in text.splitlines())


def test_a_stop_in_the_journal_reaches_the_calculation(site):
    run = calculate_period(COMMAND_LINE, site.period(1, 2))
    zone = site.project.zone
    stop = {"kind": "maintenance", "title": "Burner changed", "downtime": True}
    times = {
        "at": datetime(2024, 1, 2, 8, tzinfo=zone),
        "ended_at": datetime(2024, 1, 2, 9, tzinfo=zone),
    }
    add_entry(site.team.operator, site.project, stop | times)
    assert is_stale(run)
    checks = calculate_period(COMMAND_LINE, run.period).results.checks
    assert "running_while_stopped" in [check.code for check in checks]
