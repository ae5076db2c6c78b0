"""A verifier goes from a ticked sample to the sealed statement."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import pytest
from django.db import connection
from playwright.sync_api import expect

from monitoring.services.meters import change_meter
from projects.services.access import COMMAND_LINE
from projects.services.parameters import save_parameter
from reports.dossier import Dossier
from reports.services.documents import issue
from tests.browser.steps import fill, follow, press, shows
from tests.fixtures.people import PASSWORD
from tests.fixtures.site import FlareSite, pdf_pages

pytestmark = pytest.mark.browser


def seal_documents(report):
    try:
        issue(Dossier.of_report(report))
    finally:
        connection.close()


def test_from_a_ticked_sample_to_the_sealed_statement(page, sign_in, tmp_path):
    site = FlareSite(tmp_path / "flare")
    verifier = site.team.verifier
    verifier.organisation, verifier.accreditation = "Audit Ltd", "National board, no. 17"
    verifier.save()
    site.report(1, 2, signatures=3)
    value = {"symbol": "GWP_CH4", "value": 25, "unit": "1", "source": "Fourth report"}
    save_parameter(COMMAND_LINE, site.project, value | {"first_day": date(2024, 1, 3)})
    change_meter(COMMAND_LINE, site.meter, {"max_error": 3}, "From the data sheet")
    report = site.report(3, 6, signatures=2)
    sign_in(verifier)

    page.goto(report.get_absolute_url())
    follow(page, "Emission reductions in the period")
    page.locator("section", has_text="The readings behind").get_by_role("link").first.click()
    follow(page, "logger.csv")
    shows(page, "2024-01-03 00:00")

    page.goto(report.get_absolute_url())
    follow(page, "Comparison with earlier periods")
    shows(page, "+109.58")  # four days at 25 in place of 21
    follow(page, "Report for 3")
    follow(page, "Sample of raw readings")
    fill(page, "Draw", seed="visit", size="8")
    for number in range(1, 7):
        page.get_by_label(f"Checked, row {number}").check()
    fill(page, "Record the result", found_7="many", note_7="The chart recorder reads lower")
    shows(page, "Enter a number")
    expect(page.get_by_label("Checked, row 6")).to_be_checked()
    fill(page, "Record the result", found_7="12,5")
    shows(page, "Rows checked: 7 of 8. 1 differs from its source.")

    follow(page, "Raise a finding")
    asked = {"kind": "DR", "subject_kind": "general", "title": "The recorder’s charts"}
    fill(page, **asked, text="Please send them.")
    press(page, "Raise it")
    fill(page, "Send the assessment", outcome="close", text="The pen had stuck.")
    page.goto(report.get_absolute_url())
    follow(page, "Verify")
    fill(page, scope="One visit to the site.", opinion_comments="Service the recorder.")
    fill(page, "Sign and verify", password=PASSWORD)
    shows(page, "This report will never change")

    report.refresh_from_db()
    with ThreadPoolExecutor() as worker:  # sealing cannot share a thread with Playwright
        worker.submit(seal_documents, report).result()
    page.reload()
    with page.expect_download() as download:
        follow(page, "Verification statement, sealed")
    statement = Path(download.value.path())
    text = " ".join(pdf_pages(statement.read_bytes()))
    for expected in (
        "609 t",
        "Audit Ltd",
        "National board, no. 17",
        "One visit to the site.",
        "Service the recorder.",
        "Rows checked: 7 of 8.",
        "The chart recorder reads lower",
        "DR 1",
    ):
        assert expected in text

    page.goto("/check-pdf/")
    page.locator("[name=file]").set_input_files(statement)
    press(page, "Check it")
    shows(page, "This instance issued this very file.")
    shows(page, "Verification statement")
