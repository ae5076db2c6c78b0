import pytest
from playwright.sync_api import expect

from calculations.services.explanations import unexplained_checks
from calculations.services.runs import latest_run
from tests.browser.steps import fill, follow, press, shows
from tests.fixtures.outage import OUTAGE_T, lose_readings, read_by_hand
from tests.fixtures.site import DAY_T

pytestmark = pytest.mark.browser


def test_an_outage_is_settled_in_one_form(page, sign_in, worker, site):
    period = lose_readings(site)
    read_by_hand(site, "flow", "ch4", "flame")
    sign_in(site.team.plant_manager)
    page.goto(site.project.url("checks", period.pk))
    follow(page, "Settle the outage")
    best = page.locator(".remedy").first
    expect(best).to_contain_text(f"+{OUTAGE_T:.2f}")
    expect(best.get_by_role("radio")).to_be_checked()

    flame = page.locator(f"#gap-{site.channel('flame').pk}")
    flame.uncheck()  # with no flame, the other two earn nothing
    expect(best).to_contain_text("Leave the gap")
    flame.check()
    expect(best).to_contain_text(f"+{OUTAGE_T:.2f}")
    fill(page, "Settle the outage", reason="The logger lost power.")
    shows(page, "Awaits approval")

    sign_in(site.team.project_manager)
    page.reload()
    shows(page, f"+{OUTAGE_T:.2f}")
    press(page, "Approve")
    shows(page, "Approved")
    for _ in range(200):  # the worker calculates the period
        if latest_run(period).results.substitutions:
            break
        page.wait_for_timeout(200)
    assert latest_run(period).reductions_t == pytest.approx(2 * DAY_T)
    assert unexplained_checks(latest_run(period)) == []
    page.goto(site.project.url("checks", period.pk))
    shows(page, "The logger lost power.")


def test_filtered_checks_are_explained_together(page, sign_in, site):
    period = lose_readings(site, also_at=["2024-01-08 20"])
    sign_in(site.team.plant_manager)
    page.goto(site.project.url("checks", period.pk))
    fill(page, "Filter", code="data_gap", state="open", order="tonnes")
    shows(page, "2 of")
    page.get_by_label("Tick all that are shown").check()
    fill(page, "Save the explanation", reason="The same loose cable.")
    shows(page, "0 of")
    assert "data_gap" not in [check.code for check in unexplained_checks(latest_run(period))]
