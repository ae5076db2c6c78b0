import re

import pytest

from monitoring.models.calibrations import Calibration
from monitoring.services.calibrations import file_certificate
from projects.services.access import COMMAND_LINE
from projects.services.files import store_file
from tests.browser.steps import exported_pdf, fill, follow, go, press, shows, sign_step
from tests.fixtures.colliery import load_colliery

pytestmark = pytest.mark.browser


def test_a_mine_under_the_eu_regulation_reaches_a_verified_pdf(page, sign_in, worker, tmp_path):
    project, period, people = load_colliery(tmp_path / "mine")
    paper = store_file(COMMAND_LINE, project, "certificate.txt", b"Made up")
    for calibration in Calibration.objects.filter(project=project):
        file_certificate(people["administrator"], calibration, paper)

    sign_in(people["plant_manager"])
    page.goto(period.get_absolute_url())
    press(page, "Calculate")
    shows(page, "Emissions by source, 2025")
    shows(page, "Limit from 2031")
    shows(page, "A better meter")

    go(page, "Today")
    shows(page, "Venting and flaring to notify")
    page.locator("main .items").get_by_role("link", name="Venting through an unlit flare").click()
    shows(page, "Notice overdue")
    follow(page, "Amend")
    fill(page, text="The igniter failed.", reason="The cause is known.")
    page.locator("main form .button.primary").click()
    with page.expect_download() as notice:
        follow(page, "Download the notice")
    assert notice.value.suggested_filename.endswith(".pdf")
    follow(page, "Record that it was sent")
    fill(page, "Save", at="2025-03-03T08:00")
    shows(page, "Notified")

    page.goto(period.get_absolute_url())
    press(page, "Calculate")
    press(page, "Prepare the report")
    sign_step(page, "Submit")
    for role, action in (("project_manager", "Approve"), ("verifier", "Verify")):
        sign_in(people[role])
        page.goto("/")
        follow(page, f"{action} the report")
        sign_step(page, action)
    text = " ".join(exported_pdf(page).split())
    assert "Verified by" in text and "DRAFT" not in text
    assert "is due on 31 May 2026" in text and "annexes" in text and "The igniter failed." in text
    assert re.findall(r"(?i).{30}\b(?:claim|credit|earn|reduction).{30}", text) == []
