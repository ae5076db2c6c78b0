"""The project manager adopts a new version, and the team restates a verified report with it."""

import pytest

from calculations.services.runs import calculate_period
from reports.models.reports import Report
from tests.browser.steps import explain_all, fill, follow, press, shows, sign_step

pytestmark = pytest.mark.browser


def test_a_new_version_is_adopted_and_a_verified_report_is_restated_with_it(page, sign_in, roof):
    verified = roof.report(1, 2, signatures=3)
    roof.period(3, 4)
    roof.release()

    sign_in(roof.team.project_manager)
    page.goto(roof.project.get_absolute_url())
    follow(page, "Version 2 of the methodology is out")
    follow(page, "Compare and adopt")
    shows(page, "Losses in the grid are deducted.")
    shows(page, "48 → 36")
    shows(page, "High losses")
    fill(page, period=str(verified.period_id))
    shows(page, "Verified. It keeps version 1 until it is restated.")
    shows(page, "24.00")
    fill(page, reason="The grid's losses were left out.")
    press(page, "Adopt this version")
    shows(page, "Version 2, from 1 Jan 2024 on")

    sign_in(roof.team.plant_manager)
    page.goto(roof.project.get_absolute_url())
    follow(page, "with version 2 of the methodology")
    shows(page, "This report follows version 1 of the methodology")
    follow(page, "Start a restatement")
    fill(page, "Start the restatement", reason="Version 2 deducts the losses.")
    restatement_url = page.url
    calculate_period(roof.team.plant_manager, verified.period)  # a worker lacks the own folder
    follow(page, "The period as it is today")
    shows(page, "methodology version 2")
    explain_all(page)

    for role, action in [
        ("plant_manager", "Submit"),
        ("project_manager", "Approve"),
        ("verifier", "Verify"),
    ]:
        sign_in(getattr(roof.team, role))
        page.goto(restatement_url)
        sign_step(page, action)
    shows(page, "Version 1 → 2")

    version = Report.objects.get(restatement=1, state="verified").submission
    assert (version.claim_t, version.balance_out_t) == (0, -12)
