"""Panels that arrive after their page."""

import pytest
from playwright.sync_api import expect

from calculations.services.runs import calculate_period
from projects.services.access import COMMAND_LINE
from tests.browser.steps import shows

pytestmark = pytest.mark.browser


@pytest.fixture
def pressed_link(page, sign_in, site):
    """The mouse is down on a meter's link when the panel above that link arrives."""
    calculate_period(COMMAND_LINE, site.period(1, 6))
    sign_in(site.team.administrator)
    held = []
    page.route("**/lapse-costs/", lambda route: held.append(route))
    with page.expect_request("**/lapse-costs/"):
        page.goto(site.project.url("meters"))
    page.locator("main").get_by_role("link", name="FT-1").hover()
    page.mouse.down()
    with page.expect_request_finished():
        held[0].continue_()
    page.wait_for_timeout(300)


def test_a_late_panel_does_not_push_a_link_from_under_a_click(page, site, pressed_link):
    page.mouse.up()
    expect(page).to_have_url(site.meter.get_absolute_url(), timeout=10_000)


def test_the_panel_appears_once_the_press_ends(page, pressed_link):
    page.mouse.move(700, 5)
    page.mouse.up()
    shows(page, "What a lapse would cost")
