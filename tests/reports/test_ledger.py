"""Leaving days out, forgoing them, or moving the crediting period must not raise a claim."""

import json
import math
from datetime import UTC, date, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.services.runs import is_stale
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.crediting import unreported_days_before
from monitoring.services.elsewhere import withdraw_reported_elsewhere
from monitoring.services.periods import remove_period, save_period
from monitoring.services.substitutions import approve_substitution, propose_substitution
from projects.errors import Refusal
from projects.models import AuditEvent, CreditingPeriod
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.change import changing
from projects.services.integrity import record_faults
from projects.services.parameters import save_parameter
from projects.services.projects import save_crediting_period, save_estimate
from reports.models.reports import Report
from reports.services import ledger
from reports.services.drafts import set_forgone, start_report, start_restatement
from reports.services.outdated import outdated_reports
from reports.services.review import APPROVE, STAGES, SUBMIT, VERIFY, return_report, run_of
from reports.services.standing import standing_of
from tests.fixtures.site import DAY_T
from tests.reports.lng_site import IDLE_DAY_T, WORKING_DAY_T, LngSite
from tests.reports.test_review import obstacles, raise_on, restate


def january(day):
    return date(2024, 1, day)


def draft(site, first, last):
    """Unlike `site.report`, it leaves earlier days as they are."""
    report = start_report(site.team.plant_manager, site.period(first, last))
    site.calculate(report)
    return report


def credit(site, first_day, last_day=date(2039, 12, 31)):
    period = CreditingPeriod.objects.get(project=site.project)
    save_crediting_period(COMMAND_LINE, site.project, first_day, last_day, period)


def net_claim_t(site):
    verified = ledger.verified_reports(site.project)
    return sum(each.submission.claim_t for each in verified) + ledger.outstanding_t(site.project)


def test_idle_days_cannot_be_left_out(db, tmp_path):
    site = LngSite(tmp_path)
    site.sign(draft(site, 1, 10), *STAGES)
    last = draft(site, 21, 30)
    with pytest.raises(Refusal, match=r"No report covers 11 Jan.*20 Jan 2024"):
        site.sign(last, SUBMIT)

    site.sign(draft(site, 11, 20), *STAGES)
    site.calculate(last)
    site.sign(last, *STAGES)

    assert net_claim_t(site) == pytest.approx(20 * WORKING_DAY_T + 10 * IDLE_DAY_T)  # 2,026 t


def test_removing_an_earlier_period_stops_the_next_signature(site):
    earlier = site.period(1, 2)
    report = site.sign(draft(site, 3, 4), SUBMIT)
    remove_period(COMMAND_LINE, earlier, "Nothing to claim")
    assert obstacles(report) == {"days_unreported"}

    site.reported_elsewhere(january(1), january(2))
    assert obstacles(report) == {"elsewhere_changed"}  # its signers have not seen that record


def test_days_reported_elsewhere_need_evidence_and_are_listed(site):
    report = draft(site, 3, 4)
    body = {"first_day": "2024-01-01", "last_day": "2024-01-02", "reference": "Report no. 7"}

    def record(**more):
        route = "reported-elsewhere"
        return site.api("project_manager", "post", route, body | more, format="multipart")

    assert "evidence" in record().json()
    too_long = record(last_day="2024-01-03", evidence=SimpleUploadedFile("old.pdf", b"old"))
    assert "lie in the period" in too_long.text
    assert record(evidence=SimpleUploadedFile("old.pdf", b"old")).status_code == 201
    with pytest.raises(Refusal, match="recorded as reported elsewhere"):
        site.period(2, 2)

    site.sign(report, *STAGES)
    assert "Report no. 7" in site.open("verifier", "periods").text
    assert "Report no. 7" in site.open("verifier", "report", report.pk).text


def test_withdrawing_days_reported_elsewhere_stops_the_next_signature(site):
    span = site.reported_elsewhere(january(1), january(2))
    report = site.sign(draft(site, 3, 4), SUBMIT, APPROVE)
    withdraw_reported_elsewhere(COMMAND_LINE, span, "It was another plant")
    assert "days_unreported" in obstacles(report)


def test_a_crediting_period_with_no_first_day_begins_with_the_first_reading(site):
    credit(site, None)
    assert unreported_days_before(site.project, january(3)) == [(january(1), january(2))]


def test_the_conditions_are_tested_again_at_each_signature(site):
    report = site.report(signatures=2)
    save_estimate(COMMAND_LINE, site.project, 2024, 1000)
    with pytest.raises(Refusal, match="exceed the design document"):
        site.sign(report, VERIFY)


def test_a_report_submitted_under_older_conditions_goes_on_but_shows_what_it_lacks(
    site, monkeypatch
):
    report = draft(site, 3, 4)
    with monkeypatch.context() as released:
        for module in ("obstacles", "review"):
            released.setattr(f"reports.services.{module}.CONDITIONS_EDITION", 1)
        site.sign(report, SUBMIT)

    assert [each.code for each in standing_of(report).excused] == ["days_unreported"]
    assert "No report covers" in site.open("project_manager", "report-approve", report.pk).text
    assert site.sign(report, APPROVE, VERIFY).submission.claim_t == 249


def test_forgoing_does_not_lift_a_missing_emission(db, tmp_path):
    site = LngSite(tmp_path, blank_while_idle="grid")
    site.report(1, 10, signatures=3)
    idle = set_forgone(COMMAND_LINE, draft(site, 11, 20), "The plant stood still")
    assert obstacles(idle) == {"emissions_missing"}

    substitution = propose_substitution(
        site.team.plant_manager,
        site.project,
        rule="constant",
        start=datetime(2024, 1, 11, tzinfo=UTC),
        end=datetime(2024, 1, 21, tzinfo=UTC),
        target=site.channel("grid"),
        value=7.5,
        unit="MW",
        reason="The supplier's invoice",
        evidence=site.paper(),
    )
    approve_substitution(site.team.project_manager, substitution)
    site.calculate(idle)
    site.sign(idle, *STAGES)

    assert ledger.outstanding_t(site.project) == pytest.approx(10 * IDLE_DAY_T)  # −2,808 t


def test_forgoing_does_not_lift_an_emission_that_has_no_channel(db, tmp_path):
    site = LngSite(tmp_path)
    save_asset(COMMAND_LINE, site.project, {"key": "pumps", "kind": "electricity_use"})
    idle = set_forgone(COMMAND_LINE, site.report(11, 20), "The plant stood still")
    assert obstacles(idle) == {"emissions_missing"}


def test_forgoing_lifts_missing_data_that_is_no_emission(db, tmp_path):
    site = LngSite(tmp_path, blank_while_idle="coke")
    idle = site.report(11, 20)
    assert obstacles(idle) == {"blocking_check"}
    assert not obstacles(set_forgone(COMMAND_LINE, idle, "No accounts were kept"))


def test_a_shorter_crediting_period_makes_a_submitted_report_stale(site):
    report = site.report(1, 4, signatures=1)
    credit(site, january(1), january(1))
    assert obstacles(report) == {"stale"}

    return_report(site.team.project_manager, report, "The crediting period is shorter")
    site.calculate(report)

    assert site.sign(report, *STAGES).submission.claim_t == 124
    assert "earn nothing" in site.open("verifier", "report", report.pk).text


def test_a_change_to_other_creditable_days_leaves_a_report_current(site):
    run = run_of(site.report(1, 4, signatures=1))
    credit(site, january(1), january(4))
    assert not is_stale(run)


@pytest.mark.parametrize(
    ("spans", "days_left"),
    [([(2, 9)], 3), ([(1, 1), (4, 9)], 2), ([(5, 9)], 0)],
    ids=["at its start", "in its middle", "all of them"],
)
def test_verified_days_that_are_no_longer_creditable_are_given_back(site, spans, days_left):
    report = site.report(1, 4, signatures=3)
    credit(site, *map(january, spans[0]))
    for span in spans[1:]:
        save_crediting_period(COMMAND_LINE, site.project, *map(january, span))
    assert standing_of(report).restatement_due

    restatement = restate(site, report)

    assert not run_of(restatement).results.checks
    assert net_claim_t(site) == math.floor(days_left * DAY_T)


def test_a_returned_report_frees_its_period(site):
    report = site.report(1, 2, signatures=1)
    credit(site, january(2))
    return_report(site.team.project_manager, report, "The crediting period starts later")

    moved = site.api(
        "project_manager", "patch", f"periods/{report.period_id}", {"first_day": "2024-01-02"}
    )
    assert moved.json()["days_fixed"] is False
    site.calculate(report)

    assert site.sign(report, *STAGES).submission.claim_t == 124
    assert MonitoringPeriod.objects.get().days_fixed
    assert site.report(3, 4, signatures=3).submission.claim_t == 249


def test_a_period_that_the_first_release_returned_is_free_too(site):
    report = site.report(signatures=1)
    return_report(site.team.project_manager, report, "Wrong days")
    with changing(COMMAND_LINE, site.project) as change:
        change.update(report.period, {"days_fixed": True})

    edit_url = site.project.url("period-edit", report.period_id)
    assert edit_url in site.open("project_manager", "periods").text
    save_period(COMMAND_LINE, site.project, january(1), january(3), report.period)


def test_a_returned_report_goes_with_its_period_unless_a_finding_is_open(site):
    report = site.report(signatures=2)
    finding = raise_on(site, report).json()["id"]
    return_report(site.team.verifier, report, "Wrong days")
    with pytest.raises(Refusal, match="used by the finding"):
        remove_period(COMMAND_LINE, report.period, "Wrong days")

    site.api("verifier", "post", f"findings/{finding}/assess", {"outcome": "close", "text": "Fine"})
    remove_period(COMMAND_LINE, report.period, "Wrong days")

    assert not Report.objects.exists()
    assert not list(record_faults(site.project))


def test_a_returned_restatement_does_not_free_a_verified_period(site):
    report = site.report(signatures=3)
    site.replace_day(1, 500)
    restatement = start_restatement(site.team.plant_manager, report, "Corrected")
    site.calculate(restatement)
    return_report(site.team.project_manager, site.sign(restatement, SUBMIT), "Not yet")
    with pytest.raises(Refusal, match="fixed"):
        remove_period(COMMAND_LINE, report.period, "To claim it anew")


def test_a_period_that_lost_all_its_days_blocks_no_later_one(site):
    stranded = site.report(1, 1, signatures=1)
    credit(site, january(2))
    return_report(site.team.project_manager, stranded, "The crediting period starts later")
    site.calculate(stranded)

    assert obstacles(stranded) == {"not_creditable"}
    assert site.report(2, 2, signatures=3).submission.claim_t == 124


def test_no_later_period_is_verified_until_a_fall_is_restated(site):
    wrong = {"symbol": "GWP_CH4", "value": 84, "unit": "t/t", "source": "A slip"}
    gwp = save_parameter(COMMAND_LINE, site.project, wrong)
    first = site.report(1, 1, signatures=3)
    save_parameter(COMMAND_LINE, site.project, wrong | {"value": 21}, gwp)
    second = site.report(2, 2, signatures=2)
    with pytest.raises(Refusal, match=r"fallen from 556\.46 t to 124\.99 t"):
        site.sign(second, VERIFY)

    restatement = start_restatement(site.team.plant_manager, first, "The GWP was wrong")
    assert [each.report for each in outdated_reports(site.project)] == [first]
    site.calculate(restatement)
    site.sign(restatement, SUBMIT, APPROVE)
    assert obstacles(second) == {"restatement_first"}

    site.sign(restatement, VERIFY)
    return_report(site.team.verifier, second, "The balance has moved")
    site.calculate(second)
    site.sign(second, *STAGES)
    assert net_claim_t(site) == pytest.approx(124 + DAY_T)


def test_tonnes_that_move_to_an_earlier_period_are_not_claimed_in_both(site):
    first, second = (site.report(day, day, signatures=3) for day in (1, 2))
    site.replace_day(1, 1500)
    site.replace_day(2, 500)
    gain = start_restatement(site.team.plant_manager, first, "The logger's clock was wrong")
    site.calculate(gain)
    site.sign(gain, SUBMIT, APPROVE)
    assert obstacles(gain) == {"restatement_first"}

    loss = start_restatement(site.team.plant_manager, second, "The logger's clock was wrong")
    site.calculate(loss)
    site.sign(loss, *STAGES)
    return_report(site.team.verifier, gain, "The balance has moved")
    site.calculate(gain)
    site.sign(gain, *STAGES)
    assert net_claim_t(site) == math.floor(1.5 * DAY_T) + math.floor(0.5 * DAY_T)


def test_notices_and_summaries_of_the_review_are_codes_and_values(site):
    report = site.report(signatures=1)
    return_report(site.team.project_manager, report, "Read it again")
    set_forgone(COMMAND_LINE, report, "No time")
    events = AuditEvent.objects.filter(record_type="reports.report").order_by("sequence")
    codes = [json.loads(each.after)["_summary"]["code"] for each in events]
    assert codes[-3:] == ["report.submitted", "report.returned", "report.forgone"]
    notice = site.team.plant_manager.notices.get()
    assert notice.subject_message["code"] == "report.was_returned"
    assert notice.subject == "The report for 1 Jan 2024 – 2 Jan 2024 was returned"


def test_a_rise_in_a_verified_period_holds_up_no_later_one(site):
    site.report(1, 1, signatures=3)
    site.replace_day(1, 1500)
    assert site.report(2, 2, signatures=3).submission.claim_t == 124
