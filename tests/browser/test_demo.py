"""`mrv demo` as a new user meets it."""

import signal

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from mrv_site.navigation import SIDEBAR
from tests.browser.steps import fill, follow, go, shows
from tests.fixtures.browser import open_browser
from tests.instance import MRV, Process, environment, free_port
from tests.operations.helpers import wait_until_gone

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_the_demo_starts_with_a_report_at_every_stage_and_its_pages_are_accessible(tmp_path):
    port = free_port()
    with Process([*MRV, "demo", "--port", port], environment(tmp_path), tmp_path / "log") as demo:
        demo.wait_until(lambda: "Ctrl-C stops it" in demo.output, "the demo", 200)
        with open_browser(f"http://127.0.0.1:{port}") as page:
            page.goto("/")
            fill(page, "Sign in", username="plant-manager", password="firedamp-demo")
            shows(page, "Made-up data")
            faults = serious_faults(page)
            follow(page, "Demo mine")
            for _label, entries in SIDEBAR:
                for entry in entries:
                    go(page, str(entry.label))
                    faults += serious_faults(page)
            go(page, "Reports")
            expect(page.locator("tbody .badge")).to_have_text(
                ["Verified", "Approved", "Submitted", "Draft"]
            )
            for path in (
                "reports/2",
                "findings/1",
                "periods/2",
                "runs/2/trace",
                "journal/round",
                "meters/3",
                "periods/4/checks",
            ):
                page.goto(f"/p/demo-mine/{path}/")
                faults += serious_faults(page)
            shows(page, "Journal differs from the logger")
            for period, text in ((2, "Late calibration"), (3, "Substitution")):
                page.goto(f"/p/demo-mine/periods/{period}/checks/")
                shows(page, text)
            page.goto("/api/v1/docs/")
            expect(page.get_by_text("Firedamp API").first).to_be_visible()
        assert faults == []
        assert demo.stop(signal.SIGINT) == 0
    wait_until_gone(tmp_path)


def serious_faults(page):
    page.wait_for_load_state("networkidle")
    found = Axe().run(page).response["violations"]
    return [(page.url, each["id"]) for each in found if each["impact"] in ("serious", "critical")]
