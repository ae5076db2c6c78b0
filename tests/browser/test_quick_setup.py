import pytest
from playwright.sync_api import expect

from calculations.models.runs import Run
from tests.browser.steps import fill, follow, go, press, shows, sign_step
from tests.fixtures.new_plant import CERTIFICATES, DAY_T, METERS, logger_file
from tests.fixtures.people import make_user

pytestmark = pytest.mark.browser


def attach(page, field, files):
    chosen = [{"name": name, "mimeType": "text/plain", "buffer": files[name]} for name in files]
    page.locator(f"main [name={field}]").set_input_files(chosen)


def test_five_forms_to_a_result_and_three_more_to_a_report(page, sign_in, worker):
    sent_forms = []

    def count(request):
        if request.method == "POST" and request.is_navigation_request():
            sent_forms.append(request.url)

    page.on("request", count)
    plant_manager = make_user("plant_manager")
    sign_in(make_user("founder"))
    page.goto("/projects/new/")
    fill(
        page,
        "Create the project",
        name="North shaft",
        time_zone="Asia/Almaty",
        methodology_key="acm0008-ji0077",
        first_day="2024-01-01",
        last_day="2030-12-31",
    )
    go(page, "Quick set-up")
    attach(page, "file", {"january.csv": logger_file()})
    expect(page.get_by_label("Engine power [kW]: Measures")).to_have_value("power")
    page.get_by_label("Name of the new asset “Cogeneration unit 1”").fill("Engine")
    press(page, "Create them and import the file")
    shows(page, "Engine electricity generated")

    go(page, "Quick set-up")
    follow(page, "Enter the parameters")
    for group in page.locator(".parameter-row").all():
        name = group.locator("input").first.get_attribute("name").split(".")[0]
        if value := {"EF_ELEC": "0.9", "CEF_ELEC": "0.9", "PC_NMHC": "0.5"}.get(name):
            group.get_by_label("Value").fill(value)
            group.get_by_label("Source").fill("Design document")
        if name == "PC_NMHC":
            group.get_by_label("Day of the analysis").fill("2023-12-01")
    press(page, "Save and calculate")
    shows(page, "Claimable")
    assert Run.objects.get().reductions_t == pytest.approx(2 * DAY_T, rel=1e-9)
    to_first_result = len(sent_forms)
    assert to_first_result <= 5

    go(page, "Quick set-up")
    follow(page, "Import the meters")
    attach(page, "file", {"meters.csv": METERS.encode()})
    attach(page, "certificates", {name: name.encode() for name in CERTIFICATES})
    press(page, "Import")
    shows(page, "Meters added: 5. Calibrations: 5. Certificates: 5.")
    follow(page, "Complete the records")
    page.get_by_label("Engine electricity generated, in kW").fill("1000")
    fill(page, "Save and calculate again", plant_manager="plant_manager")
    shows(page, "Claimable")

    sign_in(plant_manager)
    go(page, "Quick set-up")
    follow(page, "Explain the warnings")
    expect(page.get_by_role("button", name="Prepare the report")).to_be_visible()
    for explanation in page.locator("main textarea").all():
        explanation.fill("Looked into.")
    press(page, "Prepare the report")
    shows(page, "The report is prepared")
    assert len(sent_forms) - to_first_result <= 3
    sign_step(page, "Submit")
    assert Run.objects.first().claimable_t == int(2 * DAY_T)
