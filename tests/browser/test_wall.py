"""The wall display keeps itself up to date, and says so when it cannot."""

import pytest
from playwright.sync_api import expect

from tests.reports.test_today import LoggedFlare

pytestmark = pytest.mark.browser
A_MINUTE_MS = 61_000


def test_the_wall_follows_the_plant_without_a_reload(clock, page, sign_in, tmp_path):
    flare = LoggedFlare(tmp_path / "flare", clock)
    sign_in(flare.team.operator)
    page.clock.install()
    page.goto(flare.project.url("wall"))
    unit, offline = page.locator(".plant-unit.asset"), page.locator(".plant-offline")
    expect(unit).to_have_attribute("data-state", "running")

    flare.next_hour(flame=300)
    page.clock.run_for(A_MINUTE_MS)
    expect(unit).to_have_attribute("data-state", "cold_flare")
    expect(page.locator("#plant.htmx-settling")).to_have_count(0)

    page.context.set_offline(True)
    page.clock.run_for(A_MINUTE_MS)
    expect(offline).to_be_visible()
    page.context.set_offline(False)
    page.clock.run_for(A_MINUTE_MS)
    expect(offline).to_be_hidden()
    expect(page.locator("#plant.htmx-settling")).to_have_count(0)

    page.context.clear_cookies()
    page.clock.run_for(A_MINUTE_MS)
    expect(page.get_by_label("Password")).to_be_visible()
    expect(page.locator(".wall")).to_have_count(0)
