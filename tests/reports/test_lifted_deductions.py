"""Two people for what lifts a deduction.

The flare's meter may be off by 2 %, and was calibrated on 1 June 2023 for twelve months.
"""

import json
from datetime import UTC, date, datetime

import pytest

from calculations.services.pinning import calculate_days
from calculations.services.runs import is_stale
from monitoring.models.meter_changes import MeterChange
from monitoring.services import meters
from monitoring.services.calibrations import (
    decide_calibration,
    record_calibration,
    supersede_calibration,
    void_calibration,
)
from monitoring.services.channels import remove_channel, save_channel
from projects.errors import Refusal
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.integrity import record_faults
from projects.services.members import change_roles
from projects.services.parameters import save_parameter
from reports.dossier import Dossier
from reports.pdf.report import report_pdf
from reports.services.review import STAGES, SUBMIT
from tests.fixtures import site as fixtures
from tests.fixtures.site import DAY_T, FlareSite, command, logger_csv, pdf_pages

FAILED_DAY_T = DAY_T * (1 - 1 / 1.05)  # what a meter that reads 5 % high costs a day
LAPSED_DAY_T = DAY_T * 0.02
SECOND_DAY = datetime(2024, 1, 2, tzinfo=UTC)


def lifted(site, last=2):
    """Return the tonnes of each such check on the first days of January."""
    results = calculate_days(site.project, date(2024, 1, 1), date(2024, 1, last)).results
    return [check.tonnes for check in results.checks if check.code == "deduction_lifted"]


def about(*tonnes):
    return [pytest.approx(each) for each in tonnes]


def change(site, **values):
    meters.change_meter(site.team.administrator, site.meter, values, "As the data sheet says")


def calibrate(site, day, error, meter=None):
    meter = meter or site.meter
    return record_calibration(site.team.administrator, meter, day, error, site.paper())


def fail(site):
    return calibrate(site, date(2024, 2, 1), 5)


def lapse(site):
    change(site, calibration_months=6)
    calibrate(site, date(2024, 2, 1), 0)


def take_off(site):
    meters.remove_installation(site.team.administrator, site.meter.installations.get(), "Wrong")


def swap(site, at):
    meter = meters.add_meter(
        COMMAND_LINE, site.project, tag="FT-2", max_error=2, calibration_months=12
    )
    calibrate(site, date(2023, 12, 1), 0, meter)
    meters.swap_meter(site.team.administrator, site.meter.installations.get(), meter, at)


def move(site, **times):
    meters.change_installation(site.team.administrator, site.meter.installations.get(), times, "x")


def remove_for_another_source(site):
    take_off(site)
    meters.remove_meter(site.team.administrator, site.meter, "Wrong")
    save_channel(COMMAND_LINE, site.project, {"other_source": "Invoices"}, site.channel("flow"))


def add_the_channel_anew(site):
    take_off(site)
    old = site.channel("flow")
    remove_channel(COMMAND_LINE, old, "Wrong")
    site.add_channel("gas", asset=old.asset, input=old.input, unit=old.unit, reading=old.reading)
    site.bring(logger_csv(date(2024, 1, 1), 2).replace("flow", "gas"))


def read_another_channel(site):
    old = site.channel("flow")
    same = {"asset": old.asset, "input": old.input, "unit": old.unit, "reading": old.reading}
    save_channel(site.team.project_manager, site.project, {"journal": True}, old)
    site.add_channel("gas", other_source="Invoices", **same)
    site.bring(logger_csv(date(2024, 1, 1), 2).replace("flow", "gas"))


def take_off_and_read_another_channel(site):
    take_off(site)
    read_another_channel(site)


WAYS = {
    "mark the channel as read by hand": (fail, read_another_channel, 2 * FAILED_DAY_T),
    "take off, then that": (fail, take_off_and_read_another_channel, 2 * FAILED_DAY_T),
    "raise the error": (fail, lambda site: change(site, max_error=6), 2 * FAILED_DAY_T),
    "lower the error": (lapse, lambda site: change(site, max_error=0.5), 2 * DAY_T * 0.015),
    "another basis": (
        lapse,
        lambda site: change(site, error_basis="absolute", unit="Nm3/h"),
        2 * DAY_T * (0.02 - 2 / 1000),
    ),
    "lengthen": (lapse, lambda site: change(site, calibration_months=12), 2 * LAPSED_DAY_T),
    "interval in days": (
        lapse,
        lambda site: change(site, calibration_months=None, calibration_days=400),
        2 * LAPSED_DAY_T,
    ),
    "take off": (fail, take_off, 2 * FAILED_DAY_T),
    "end earlier": (fail, lambda site: move(site, end=SECOND_DAY), FAILED_DAY_T),
    "start later": (fail, lambda site: move(site, start=SECOND_DAY), FAILED_DAY_T),
    "swap in the past": (fail, lambda site: swap(site, SECOND_DAY), FAILED_DAY_T),
    "another source": (fail, remove_for_another_source, 2 * FAILED_DAY_T),
    "another channel": (fail, add_the_channel_anew, 2 * FAILED_DAY_T),
    "put a calibration in": (
        lapse,
        lambda site: calibrate(site, date(2023, 11, 1), 0),
        2 * LAPSED_DAY_T,
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_way_to_lift_a_deduction_raises_a_check_with_its_tonnes(site, way):
    deduct, lift, tonnes = WAYS[way]
    deduct(site)
    assert lifted(site) == []
    lift(site)
    assert lifted(site) == about(tonnes)


@pytest.mark.parametrize("wider", [2000, None])
def test_widening_or_dropping_a_range_lifts_the_readings_beyond_it(site, wider):
    change(site, range_high=1100, unit="Nm3/h")
    site.replace_day(2, 1500)
    assert lifted(site) == []
    change(site, range_high=wider)
    assert lifted(site) == about(1.5 * DAY_T)
    assert "changed the terms" in site.team.project_manager.notices.get().subject


def test_the_rule_holds_under_the_first_version_where_a_range_lifts_nothing(
    db, tmp_path, monkeypatch
):
    monkeypatch.setattr(fixtures, "FLARE", f'methodology_version = "1"{fixtures.FLARE}')
    site = FlareSite(tmp_path / "flare")
    change(site, range_high=500, unit="Nm3/h")
    run = site.report(signatures=1).submission.run
    change(site, range_high=2000)
    assert not is_stale(run)
    fail(site)
    change(site, max_error=6)
    assert lifted(site) == about(2 * FAILED_DAY_T)


def swap_a_counter(site, old_is_calibrated):
    """Its dial goes from 100 to 110, and the next one's from 5,000 to 5,020."""
    chp = save_asset(COMMAND_LINE, site.project, {"key": "chp", "kind": "cogeneration"})
    for symbol in ("EF_ELEC", "CEF_ELEC"):
        save_parameter(COMMAND_LINE, site.project, {"symbol": symbol, "value": 1, "unit": "t/MWh"})
    power = site.add_channel("power", asset=chp, input="power", unit="MWh", reading="counter")
    old, new = (
        meters.add_meter(COMMAND_LINE, site.project, tag=tag, max_error=2, calibration_months=12)
        for tag in ("old", "new")
    )
    calibrate(site, date(2023, 12, 1), 0, new)
    if old_is_calibrated:
        calibrate(site, date(2023, 12, 1), 0, old)
    outgoing = meters.install_meter(COMMAND_LINE, old, power)
    incoming = meters.swap_meter(COMMAND_LINE, outgoing, new, SECOND_DAY, 110, 5000)
    site.bring("time,power\n2024-01-01 00:00,100\n2024-01-03 00:00,5020\n")
    return outgoing, incoming


def test_editing_a_counters_dials_lifts_what_it_adds(site):
    outgoing, incoming = swap_a_counter(site, old_is_calibrated=True)

    def edit(installation, **values):
        meters.change_installation(site.team.administrator, installation, values, "Misread")

    edit(outgoing, closing_reading=105)
    assert lifted(site) == []
    edit(incoming, opening_reading=4990)
    assert lifted(site) == about(10 * 0.965)
    assert "Its opening reading on power was 5" in MeterChange.objects.last().description
    edit(incoming, opening_reading=5000)
    assert lifted(site) == []

    meters.remove_installation(site.team.administrator, incoming, "Misread")
    terms = {"start": SECOND_DAY, "opening_reading": 4980}
    meters.install_meter(site.team.administrator, incoming.meter, incoming.channel, **terms)
    assert max(lifted(site)) == pytest.approx(20 * 0.965)


@pytest.mark.parametrize(("opening", "added_mwh"), [(4980, 20), (5000, 0)])
def test_a_dial_is_followed_to_a_swap_that_is_entered_again_later(site, opening, added_mwh):
    outgoing, incoming = swap_a_counter(site, old_is_calibrated=True)
    admin, later = site.team.administrator, SECOND_DAY.replace(hour=1)
    meters.remove_installation(admin, incoming, "Wrong time")
    meters.change_installation(admin, outgoing, {"end": later}, "Wrong time")
    meters.install_meter(
        admin, incoming.meter, incoming.channel, start=later, opening_reading=opening
    )
    assert max(lifted(site), default=0) == pytest.approx(added_mwh * 0.965)


def test_a_swapped_counter_lifts_only_its_correction_and_not_the_step_in_its_dial(site):
    swap_a_counter(site, old_is_calibrated=False)
    # The old meter was never calibrated: 2 % of the second day's 20 MWh, less 3.5 % own use.
    assert lifted(site) == about(0.02 * 20 * 0.965)


def test_a_swap_lifts_nothing_after_the_time_when_it_was_recorded(site, monkeypatch):
    fail(site)
    swap(site, SECOND_DAY)
    recorded_at = datetime(2024, 1, 4, tzinfo=UTC)
    monkeypatch.setattr(MeterChange, "created_at", property(lambda _: recorded_at, lambda *_: None))
    assert lifted(site, last=6) == about(2 * FAILED_DAY_T)


def test_a_change_made_before_the_failure_is_recorded_is_caught_too(site):
    change(site, max_error=6)
    report = site.report(signatures=1)
    fail(site)
    assert is_stale(report.submission.run)
    assert lifted(site) == about(2 * FAILED_DAY_T)


def test_two_changes_do_not_hide_each_other(site):
    fail(site)
    change(site, max_error=6)
    take_off(site)
    assert lifted(site) == about(2 * FAILED_DAY_T)


def test_a_change_that_lifts_nothing_or_is_put_back_needs_nobody(site):
    change(site, calibration_months=24, max_error=3)
    fail(site)
    change(site, max_error=6)
    change(site, max_error=2)
    swap(site, datetime(2024, 1, 5, tzinfo=UTC))
    assert lifted(site) == []
    assert site.report(signatures=3).state == "verified"


def test_a_slip_that_is_put_right_leaves_a_verified_report_fresh(site):
    run = site.report(signatures=3).submission.run
    change(site, calibration_months=1)
    assert is_stale(run)
    change(site, calibration_months=12)
    assert not is_stale(run)


def test_erasing_a_lapse_that_blocks_needs_approval_even_with_no_tonnes(site):
    change(site, calibration_months=6, max_error=0)
    change(site, calibration_months=12)
    assert lifted(site) == [0]


@pytest.mark.parametrize("voids", [True, False])
def test_a_corrected_calibration_has_had_its_second_person_and_is_listed(site, voids):
    wrong, administrator = fail(site), site.team.administrator
    if voids:
        correction = void_calibration(administrator, wrong, "Another meter's")
    else:
        correction = supersede_calibration(administrator, wrong, "A typing slip", error=0.5)
    assert lifted(site) == []
    decide_calibration(site.team.project_manager, correction, True)
    assert lifted(site) == about(2 * FAILED_DAY_T)
    page = site.open("verifier", "report", site.report(signatures=1).pk).text
    assert "The calibration of 1 Feb 2024 was" in page


def test_no_report_is_submitted_until_another_person_approves(site, tmp_path):
    change_roles(
        COMMAND_LINE,
        site.team.administrator.memberships.get(),
        ["administrator", "project_manager"],
    )
    fail(site)
    change(site, max_error=6)
    report, number = site.report(), MeterChange.objects.get().pk
    with pytest.raises(Refusal, match="lifted a deduction"):
        site.sign(report, SUBMIT)
    assert f"Review change {number}" in site.open("project_manager", "project-home").text
    assert "another project manager" in site.open("administrator", "meter-change", number).text
    assert site.api("administrator", "post", f"meter-changes/{number}/approve").status_code == 403

    site.post("project_manager", "meter-change", number, note="Seen the data sheet")
    listed = site.api("verifier", "get", f"meter-changes/{number}").json()
    assert listed["approved_by"] == "Project manager"
    assert [each["tonnes"] for each in listed["lifted"]] == about(2 * FAILED_DAY_T)
    assert site.api("project_manager", "post", f"meter-changes/{number}/approve").status_code == 400
    site.sign(report, *STAGES)

    text = " ".join(pdf_pages(report_pdf(Dossier.of_report(report))))
    section = text.partition("Changes to meters that lifted a deduction")[2]
    for fact in ("from ±2 % to ±6 %", "Administrator", "Seen the data sheet", "11.90"):
        assert fact in section
    pack = tmp_path / "pack.zip"
    command("export", "flare", "--from", "2024-01-01", "--to", "2024-01-02", "-o", pack)
    replayed = json.loads(command("replay", pack, "--json")[0])
    assert [check["code"] for check in replayed["checks"]] == ["deduction_lifted"]
    calibrate(site, date(2024, 9, 1), 0)
    assert not is_stale(report.submission.run)
    assert list(record_faults(site.project)) == []
