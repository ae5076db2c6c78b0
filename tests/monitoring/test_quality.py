"""Meters, duties, checks and corrections, as people work with them."""

from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.services.explanations import unexplained_checks
from calculations.services.nightly import check_project
from calculations.services.pinning import calculate_days
from calculations.services.runs import calculate_period, is_stale
from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Installation
from monitoring.services.duties import duty_named
from monitoring.services.periods import save_period
from monitoring.services.reminders import send_reminders
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.notices import mail_pending_notices
from projects.services.parameters import save_parameter
from tests.fixtures.site import DAY_T, logger_csv


def lapse(site):
    """Cover now ends as 3 January 2024 begins."""
    site.api(
        "administrator",
        "patch",
        f"meters/{site.meter.pk}",
        {"calibration_months": None, "calibration_days": 216, "reason": "Maker's advice"},
    )


def test_a_lapse_blocks_until_the_late_calibration_and_then_costs_its_error(site):
    lapse(site)
    assert calculate_days(site.project, date(2024, 1, 1), date(2024, 1, 6)).results.claimable == 0
    site.api(
        "administrator",
        "post",
        f"meters/{site.meter.pk}/calibrate",
        {"day": "2024-01-05", "error": 1},
    )
    assert site.reductions_t() == pytest.approx((4 + 2 * 0.98) * DAY_T)
    assert site.values("flow") == [1001, 999] * 288


def test_the_cost_of_a_lapse_is_known_beforehand(site):
    calculate_period(COMMAND_LINE, site.period())
    assert site.api("administrator", "get", "meters/lapse-costs").json() == {
        "FT-1": pytest.approx(0.02 * DAY_T)
    }
    assert "2.50" in site.open("administrator", "lapse-costs", meter=site.meter.pk).text


def test_a_wrong_record_counts_until_its_correction_is_approved(site):
    wrong = site.api(
        "administrator",
        "post",
        f"meters/{site.meter.pk}/calibrate",
        {"day": "2024-02-01", "error": 25},
    ).json()
    mended = site.api(
        "administrator",
        "post",
        f"calibrations/{wrong['id']}/supersede",
        {"error": 0.25, "reason": "Typo"},
    ).json()
    assert site.reductions_t() == pytest.approx(6 * DAY_T / 1.25)
    site.api("project_manager", "post", f"calibrations/{mended['id']}/approve")
    assert site.reductions_t() == pytest.approx(6 * DAY_T)
    assert "Superseded" in site.open("verifier", "meter", site.meter.pk).text


def test_a_swapped_counter_counts_to_its_closing_and_from_its_opening_reading(site):
    chp = save_asset(COMMAND_LINE, site.project, {"key": "chp", "kind": "cogeneration"})
    for symbol in ("EF_ELEC", "CEF_ELEC"):
        save_parameter(COMMAND_LINE, site.project, {"symbol": symbol, "value": 1, "unit": "t/MWh"})
    power = site.add_channel("power", asset=chp, input="power", unit="MWh", reading="counter")
    old, new = (
        site.api(
            "administrator", "post", "meters", {"tag": tag, "max_error": 0, "channels": channels}
        ).json()["id"]
        for tag, channels in (("old", [power.pk]), ("new", []))
    )
    swap = {"meter": new, "at": "2024-01-01 12:00", "closing_reading": 110, "opening_reading": 5000}
    site.api(
        "administrator",
        "post",
        f"installations/{Installation.objects.get(meter=old).pk}/swap",
        swap,
    )
    site.bring("time,power\n2024-01-01 00:00,100\n2024-01-02 00:00,5007\n")
    assert calculate_days(site.project, date(2024, 1, 1), date(2024, 1, 1)).results.total[
        "GEN"
    ] == pytest.approx(17)


def test_calibrations_come_from_a_spreadsheet_all_or_nothing(site):
    def send(text):
        file = SimpleUploadedFile(
            "records.csv", f"Register\nTag;Date;Error %;Laboratory\n{text}".encode()
        )
        return site.api(
            "administrator", "post", "calibrations/import-file", {"file": file}, format="multipart"
        )

    assert (
        "line 4: Unknown meter"
        in send("FT-1;20.05.2024;0,4;Lab\nFT-9;21.05.2024;0;Lab\n").json()["detail"][0]
    )
    assert Calibration.objects.count() == 1
    send("FT-1;01.06.2023;0;\nft-1;20.05.2024;-0,4;Lab\n")
    assert [(each.day, each.error) for each in Calibration.objects.all()] == [
        (date(2023, 6, 1), 0),
        (date(2024, 5, 20), -0.4),
    ]


def test_a_correction_shows_its_tonnes_and_applies_once_approved(site):
    terms = {
        "rule": "exclude",
        "target": site.channel("flow").pk,
        "start": "2024-01-02 00:00",
        "end": "2024-01-03 00:00",
    }
    assert site.api("plant_manager", "post", "substitutions/trial", terms).json()[
        "effect_t"
    ] == pytest.approx(-DAY_T)
    assert "−124.99" in site.post("plant_manager", "substitution-try", **terms).text
    pk = site.api("plant_manager", "post", "substitutions", terms | {"reason": "Iced up"}).json()[
        "id"
    ]
    assert site.reductions_t() == pytest.approx(6 * DAY_T)
    site.api("project_manager", "post", f"substitutions/{pk}/approve")
    assert site.reductions_t() == pytest.approx(5 * DAY_T)


def test_an_explanation_survives_while_its_facts_do(site):
    period = site.period(6, 7)
    run = calculate_period(COMMAND_LINE, period)
    site.api(
        "plant_manager",
        "post",
        f"periods/{period.pk}/explain",
        {"checks": [run.results.checks[0].key], "reason": "Outage"},
    )
    site.replace_day(6, 500)
    assert not unexplained_checks(calculate_period(COMMAND_LINE, period))
    site.bring(logger_csv(date(2024, 1, 7))[:400].rpartition("\n")[0])
    assert [each.code for each in unexplained_checks(calculate_period(COMMAND_LINE, period))] == [
        "data_gap"
    ]


def test_the_nightly_run_tells_of_a_new_check_once(site):
    site.period(6, 7)
    for _ in range(2):
        check_project(site.project)
    assert [(each.user, each.subject[:11]) for each in Notice.objects.all()] == [
        (site.team.plant_manager, "1 new check")
    ]


def test_a_period_under_way_is_calculated_up_to_yesterday(site):
    today = site.project.today()
    period = save_period(COMMAND_LINE, site.project, today - timedelta(3), today + timedelta(30))
    run = calculate_period(COMMAND_LINE, period)
    assert (run.last_day, is_stale(run)) == (today - timedelta(1), False)


def test_the_laboratory_analysis_feeds_the_parameters_and_moves_the_due_date(site):
    result = {
        "day": "2024-01-04",
        "note": "Sampled",
        "PC_NMHC": "2",
        "PC_CH4": "20",
        "CEF_NMHC": "3",
    }
    assert (
        "Attach the report"
        in site.post("plant_manager", "duty-record", "lab_analysis", **result).text
    )
    site.post(
        "plant_manager",
        "duty-record",
        "lab_analysis",
        **result,
        evidence=SimpleUploadedFile("lab.pdf", b"x"),
    )
    assert duty_named(site.project, "lab_analysis").due == date(2025, 1, 4)
    assert site.reductions_t() == pytest.approx(3 * DAY_T + 3 * DAY_T * (18.25 - 0.1 * 3) / 18.25)


def test_a_duty_is_adjusted_and_reminded_of_by_mail_once(site, mailoutbox):
    site.api(
        "project_manager",
        "patch",
        "duties/training",
        {"first_due": str(site.project.today() + timedelta(5))},
    )
    for _ in range(2):
        send_reminders(site.project)
    mail_pending_notices()
    assert [each.to for each in mailoutbox if "training" in each.subject] == [
        ["project_manager@example.org"]
    ]
    assert [each.to for each in mailoutbox if "FT-1" in each.subject] == [
        ["administrator@example.org"],
        ["project_manager@example.org"],
    ]


def test_a_substitution_says_why_it_earns_nothing(site):
    def trial(day):
        days = {"start": f"2024-01-0{day} 00:00", "end": f"2024-01-0{day + 1} 00:00"}
        terms = {"rule": "constant", "target": site.channel("flow").pk, "value": 900}
        return site.api(
            "plant_manager", "post", "substitutions/trial", terms | days | {"unit": "Nm3/h"}
        ).json()

    assert trial(2) == {"effect_t": 0, "remarks": ["flow has no gap to fill in this time."]}
    lacking = trial(7)
    assert (lacking["effect_t"], "fills: ch4 and flame." in lacking["remarks"][0]) == (0, True)
