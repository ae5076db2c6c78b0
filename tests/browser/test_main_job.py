import re
from datetime import date

import pytest
from django.core import mail
from playwright.sync_api import expect

from projects.services.accounts import change_password
from tests.browser.steps import explain_all, exported_pdf, fill, follow, go, press, shows, sign_step
from tests.fixtures.people import PASSWORD, make_user
from tests.fixtures.site import logger_csv

pytestmark = pytest.mark.browser


def test_from_an_empty_instance_to_a_verified_pdf(page, sign_in, worker, tmp_path):
    people = {name: make_user(name) for name in ("founder", "plant_manager", "verifier")}
    page.goto("/")
    fill(page, "Sign in", username="founder", password=PASSWORD)
    follow(page, "Create a project")
    fill(
        page,
        "Create the project",
        name="North shaft",
        time_zone="Asia/Almaty",
        methodology_key="acm0008-ji0077",
        first_day="2024-01-01",
        last_day="2030-12-31",
    )

    follow(page, "Add the assets")
    page.get_by_text("Add an asset", exact=True).click()
    follow(page, "Flare")
    press(page, "Save")
    go(page, "Channels")
    limits = {"Gas flow at normal conditions": "2000", "Methane share by volume": "60"}
    for offer in (*limits, "Flame temperature"):
        follow(page, offer)
        source = "The maker's own records"
        fill(page, "Save", other_source=source, plausible_high=limits.get(offer, ""))
    go(page, "Members")
    for role in ("plant_manager", "verifier"):
        follow(page, "Add existing account")
        page.locator("main form input[type=text]").first.fill(role)
        fill(page, roles=role)
        page.locator("main .button.primary").click()
    go(page, "Periods")
    follow(page, "Add a period")
    fill(page, "Save", last_day="2024-01-02")

    sign_in(people["plant_manager"])
    go(page, "Logger files")
    text = logger_csv(date(2024, 1, 1), 2).replace("flow,ch4,flame", "FT-7,Methane,Flame temp")
    (file := tmp_path / "january.csv").write_text(text)
    page.locator("[type=file]").set_input_files(file)
    expect(page.locator(".stat.primary")).to_contain_text("384")
    page.get_by_label("Channel for FT-7").select_option(label="flare gas flow (Nm³/h)")
    expect(page.locator(".stat.primary")).to_contain_text("576")
    expect(page.locator(".js-plotly-plot")).to_be_visible()
    press(page, "Import")
    shows(page, "How it was read")

    go(page, "Periods")
    follow(page, "1 Jan")
    press(page, "Calculate")
    shows(page, "Claimable")
    expect(page.locator(".stat.primary")).to_contain_text("249")
    period = page.url
    page.locator(".stat.primary").click()
    for term in (
        "Baseline emissions",
        "from methane released",
        "Methane captured",
        "sent to flares",
        "sent to the asset",
        "2024-01-02",
        "00:15",
        "Methane share",
    ):
        follow(page, term)
    shows(page, "january.csv")

    page.goto(period)
    explain_all(page)
    press(page, "Prepare the report")
    sign_step(page, "Submit")
    sign_in(people["verifier"])  # a project made in the browser asks for a proven address
    page.goto("/account/")
    follow(page, "Prove it")
    press(page, "Send the link")
    shows(page, "on its way")
    page.goto(re.search(r"/account/address/\S+", mail.outbox[-1].body)[0])
    chosen = "known to its holder alone"
    fill(page, "This is my address", new_password=chosen, new_password_again=chosen)
    shows(page, "Your address is proven")
    people["verifier"].refresh_from_db()
    change_password(people["verifier"], PASSWORD)  # the one that the steps below sign with
    for name, action in (("founder", "Approve"), ("verifier", "Verify")):
        sign_in(people[name])
        page.goto("/")
        follow(page, f"{action} the report")
        sign_step(page, action)
    text = exported_pdf(page)
    assert "249.98 t" in text and "Verified by Verifier" in text and "DRAFT" not in text
    assert "The address verifier@example.org was proven by mail." in text
