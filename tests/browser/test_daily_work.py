import json
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from calculations.services.runs import calculate_period
from monitoring.folders.loading import load_folder
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.services.channels import save_channel
from projects.models import Project
from projects.services.access import COMMAND_LINE
from projects.services.eligibility import eligibility_points
from projects.services.members import add_member
from tests.browser.steps import explain_all, exported_pdf, fill, follow, go, press, shows, sign_step
from tests.engine.cases import FOLDER
from tests.fixtures.people import make_user, staff

pytestmark = pytest.mark.browser


def test_a_round_on_a_tablet_and_a_paste_into_the_grid(page, sign_in, site):
    share = site.add_channel(
        "by_hand", input="methane", unit="%", reading="level", journal=True, hand_interval="8 h"
    )
    page.set_viewport_size({"width": 800, "height": 1100})
    sign_in(site.team.operator)
    page.goto(site.project.get_absolute_url())
    follow(page, "Start a round")
    fill(page, "Save the round", **{f"value_{share.pk}": "125"})
    shows(page, "above 99")
    page.get_by_label("Methane").fill("12,5")
    page.get_by_role("button", name="Save the round").dblclick()
    shows(page, "Saved in the journal")
    assert (site.values("by_hand"), JournalEntry.objects.count()) == ([12.5], 1)

    site.add_channel(
        "lab",
        input="flame_temperature",
        unit="degC",
        reading="level",
        journal=True,
        hand_interval="1 month",
    )
    page.goto(site.project.url("journal-figures") + "?year=2024")
    page.get_by_label("lab, 2024-02").evaluate(
        """cell => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", "901,5\\r\\n902\\r\\n");
            cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }"""
    )
    press(page, "Save the figures")
    shows(page, "1 Mar 2024")
    assert site.values("lab") == [901.5, 902]


def test_a_late_calibration_is_recorded_and_the_claim_falls(page, sign_in, worker, site):

    period = site.period(1, 6)
    calculate_period(COMMAND_LINE, period)
    sign_in(site.team.administrator)
    page.goto(period.get_absolute_url())
    expect(page.locator(".stat.primary")).to_contain_text("749")
    go(page, "Meters")
    follow(page, "FT-1")
    follow(page, "Record a calibration")
    fill(page, "Save", day="2024-06-20", error="4", certificate=b"certificate")
    shows(page, "19 days late")
    page.goto(period.get_absolute_url())
    shows(page, "Changed since this calculation")
    press(page, "Calculate")
    expect(page.locator(".stat.primary")).to_contain_text("721")  # 749.94 / 1.04
    shows(page, "Where the credits went")


def test_a_finding_goes_two_rounds_to_verification_and_a_restatement_follows(page, sign_in, site):
    report = site.report(signatures=2)

    def turn(role, task):
        sign_in(getattr(site.team, role))
        page.goto("/")
        follow(page, task)

    turn("verifier", "Verify the report")
    follow(page, "Raise a finding")
    fill(
        page,
        "Raise it",
        kind="CAR",
        title="Certificate",
        text="Show it.",
        subject_kind="meter",
        subject="FT-1",
    )
    for outcome in ("ask_again", "close"):
        turn("plant_manager", "Answer CAR 1")
        fill(page, "Send the answer", text="Here it is.", attachments=b"scan")
        turn("verifier", "Verify the report")
        shows(page, "CAR 1 is not closed")
        turn("verifier", "Assess the answer")
        fill(page, "Send the assessment", outcome=outcome, text="Seen.")
    shows(page, "round 2")
    turn("verifier", "Verify the report")
    sign_step(page, "Verify")

    site.replace_day(1, 1500)
    calculate_period(COMMAND_LINE, report.period)
    sign_in(site.team.plant_manager)
    page.goto(report.get_absolute_url())
    follow(page, "Start a restatement")
    fill(page, "Start the restatement", reason="The first day's file was wrong.")
    sign_step(page, "Submit")
    for role, action in (("project_manager", "Approve"), ("verifier", "Verify")):
        turn(role, f"{action} the report")
        sign_step(page, action)
    expect(page.locator(".stat.primary")).to_contain_text("63")
    shows(page, "flow: 96 changed")


def approve_in_the_browser(page, sign_in, team, first_day, last_day):
    go(page, "Periods")
    follow(page, "Add a period")
    fill(page, "Save", first_day=first_day, last_day=last_day)
    sign_in(team.plant_manager)
    press(page, "Calculate")
    shows(page, "Every figure")
    if page.get_by_role("link", name="explanation").count():
        explain_all(page)
    press(page, "Prepare the report")
    sign_step(page, "Submit")
    sign_in(team.project_manager)
    page.reload()
    sign_step(page, "Approve")
    return exported_pdf(page)


def test_an_lng_plant_reaches_an_approved_pdf(page, sign_in, worker):
    project, _ = load_folder(COMMAND_LINE, FOLDER / "lng-case-1")
    team, expected = (
        staff(project),
        json.loads((FOLDER / "lng-case-1" / "expected.json").read_text()),
    )
    for channel in Channel.objects.all():
        limit = {"lng": 400, "lng_methane": 100}.get(channel.key)
        values = {"other_source": "The plant's accounts", "plausible_high": limit}
        save_channel(COMMAND_LINE, project, values, channel)
    sign_in(team.project_manager)
    page.goto(project.url("eligibility"))
    for point in eligibility_points(project).values():
        follow(page, "Answer")
        proof = {"proof": str(point.choices[0].value)} if point.choices else {}
        fill(page, "Save", statement="See the validation report.", evidence=b"report", **proof)
    shows(page, "Every point is answered")
    text = approve_in_the_browser(page, sign_in, team, expected["from"], expected["to"])
    assert f"{expected['claimable']:,} t" in text and "Approved by" in text


def test_an_inventory_is_set_up_typed_in_and_approved(page, sign_in, worker):
    founder = make_user("project_manager")
    sign_in(founder)
    page.goto("/projects/new/")
    fill(page, "Create the project", name="Coke", time_zone="UTC", methodology_key="emep-1b1b-2009")
    go(page, "Project")
    follow(page, "Choose the tier")
    fill(
        page,
        "Use the tier that follows",
        facility_data="no",
        technology_data="no",
        key_category="no",
        abatement="no",
    )
    shows(page, "now uses Tier 1")
    go(page, "Assets")
    page.get_by_text("Add an asset", exact=True).click()
    follow(page, "Coke ovens")
    press(page, "Save")
    go(page, "Channels")
    page.locator("main .row a.button").click()
    fill(page, "Save", unit="kt")
    team = SimpleNamespace(project_manager=founder, plant_manager=make_user("plant_manager"))
    add_member(
        COMMAND_LINE, project := Project.objects.get(), team.plant_manager, ["plant_manager"]
    )
    sign_in(team.plant_manager)
    page.goto(project.url("journal-figures") + "?year=2024")
    page.get_by_label(", 2023").fill("3000")
    press(page, "Save the figures")
    shows(page, "Saved in the journal")
    sign_in(founder)
    text = approve_in_the_browser(page, sign_in, team, "2023-01-01", "2023-12-31")
    assert "compounds 51 36 – 72" in text  # 3,000 kt at 17 g/Mg, within 12 to 24
    assert "1.A.1.c" in text and "guidebook 2009" in text


def test_a_new_channels_unit_follows_its_kind_of_reading_unless_it_was_typed(page, sign_in, site):
    sign_in(site.team.project_manager)
    page.goto(site.project.url("channel-add") + "?input=normal_flow")
    unit = page.locator("[name=unit]")
    for reading, fitting in (("amount", "Nm3"), ("rate", "Nm3/h")):
        fill(page, reading=reading)
        expect(unit).to_have_value(fitting)
    fill(page, unit="1000 Nm3", reading="counter")
    expect(unit).to_have_value("1000 Nm3")
