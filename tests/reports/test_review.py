import csv
import math
from calendar import isleap
from datetime import date, timedelta

import pytest

from calculations.services.runs import calculate_period
from monitoring.models.meters import Installation
from monitoring.services.calibrations import record_calibration
from monitoring.services.channels import remove_channel, save_channel
from monitoring.services.meters import change_meter, remove_installation
from monitoring.services.periods import remove_period, save_period
from projects import methodologies
from projects.errors import Conflict, Forbidden, Refusal
from projects.models import Asset, Membership, Notice
from projects.services.access import COMMAND_LINE
from projects.services.identity import ConfirmedIdentity
from projects.services.members import change_roles
from projects.services.parameters import save_parameter
from projects.services.plan import revise_plan
from projects.services.projects import save_estimate
from reports.models.reports import Report
from reports.models.routine import RoutineReport
from reports.models.signatures import Signature
from reports.services import ledger
from reports.services.drafts import start_report, start_restatement, write_narratives
from reports.services.findings import findings_of
from reports.services.materiality import materiality_of
from reports.services.outdated import tell_of_outdated
from reports.services.review import APPROVE, STAGES, SUBMIT, VERIFY, return_report, run_of, sign
from reports.services.routine import draft_those_due
from reports.services.sample import draw_sample
from reports.services.standing import standing_of
from reports.services.versions import describe_changes
from tests.fixtures import site as fixtures
from tests.fixtures.people import PASSWORD
from tests.fixtures.site import DAY_T, pdf_pages


def obstacles(report):
    return {each.code for each in standing_of(report).obstacles}


def raise_on(site, report, kind="CAR", **more):
    body = {
        "period": report.period_id,
        "kind": kind,
        "title": "Meter",
        "text": "Why?",
        "subject_kind": "meter",
        "subject": "FT-1",
    }
    return site.api("verifier", "post", "findings", body | more)


def restate(site, report):
    restatement = start_restatement(site.team.plant_manager, report, "Readings were mended")
    site.calculate(restatement)
    return site.sign(restatement, *STAGES)


def test_three_signatures_through_the_api_each_ask_for_the_password(site):
    report = site.report()
    for role, step in (
        ("plant_manager", "submit"),
        ("project_manager", "approve"),
        ("verifier", "verify"),
    ):
        assert (
            site.api(role, "post", f"reports/{report.pk}/{step}", {"password": "wrong"}).status_code
            == 400
        )
        assert (
            site.api(
                role, "post", f"reports/{report.pk}/{step}", {"password": PASSWORD}
            ).status_code
            == 200
        )
    report.refresh_from_db()
    assert (report.state, report.submission.claim_t) == ("verified", 249)
    assert {each.fingerprint for each in Signature.objects.all()} == {
        report.submission.run.fingerprint
    }
    assert [each.user.username for each in Notice.objects.reverse()][:2] == [
        "project_manager",
        "verifier",
    ]


def test_steps_come_in_turn_and_no_one_signs_two(site):
    report = site.report()
    with pytest.raises(Conflict):
        site.sign(report, APPROVE)
    both = site.team.plant_manager
    both.is_superuser = True
    change_roles(
        COMMAND_LINE, Membership.objects.get(user=both), ["plant_manager", "project_manager"]
    )
    site.sign(report, SUBMIT)
    with pytest.raises(Forbidden, match="another step"):
        sign(ConfirmedIdentity(both), report, APPROVE, run_of(report).fingerprint)


def test_what_is_left_out_stands_in_the_way(site):
    save_channel(COMMAND_LINE, site.project, {"other_source": ""}, site.channel("ch4"))
    record_calibration(COMMAND_LINE, site.meter, date(2023, 12, 1), 0)
    save_estimate(COMMAND_LINE, site.project, 2024, 1000)
    report = start_report(site.team.plant_manager, site.period())
    assert obstacles(report) == {"no_run"}
    calculate_period(COMMAND_LINE, report.period)
    assert obstacles(report) == {
        "unexplained_warning",
        "meter_missing",
        "certificate_missing",
        "above_estimate",
    }
    with pytest.raises(Refusal, match="need a meter"):
        site.sign(report, SUBMIT)


def test_a_counter_needs_its_greatest_rise(site):

    remove_installation(COMMAND_LINE, Installation.objects.get(), "Replaced")
    remove_channel(COMMAND_LINE, site.channel("flow"), "Replaced")
    site.add_channel(
        "total",
        asset=Asset.objects.get(),
        input="normal_flow",
        unit="Nm3",
        reading="counter",
        other_source="x",
    )
    assert obstacles(site.report()) == {"max_rate_missing"}


def test_a_change_under_review_makes_it_stale_and_the_next_version_shows_each_cause(site):
    report = site.report(signatures=1)
    site.replace_day(1, 500)
    save_parameter(COMMAND_LINE, site.project, {"symbol": "GWP_CH4", "value": 25, "unit": "t/t"})
    with pytest.raises(Refusal, match="inputs changed"):
        site.sign(report, APPROVE)
    return_report(site.team.project_manager, report, "Stale")
    site.calculate(report)
    changes = describe_changes(site.sign(report, SUBMIT).submission)
    gain = 22.25 / 18.25
    assert {str(each.label): each.tonnes for each in changes.causes} == pytest.approx(
        {"Parameters": 2 * DAY_T * (gain - 1), "Readings": -0.5 * DAY_T * gain}
    )
    assert sum(each.tonnes for each in changes.causes) == pytest.approx(changes.total_t)
    assert "flow: 96 changed" in site.open("verifier", "report", report.pk).text


def test_open_requests_block_verification_and_forward_actions_reappear(site):
    first, second = site.report(signatures=2), site.report(3, 4, signatures=2)
    request = raise_on(site, first, effect_t=13).json()["id"]
    raise_on(site, first, "FAR")
    assert (obstacles(first), obstacles(second)) == ({"finding_open"}, {"out_of_order"})
    materiality = materiality_of(first.period, run_of(first))
    assert (materiality.percent, materiality.exceeded) == (5, True)  # 13 t of 249.98 t
    site.api("verifier", "post", f"findings/{request}/assess", {"outcome": "close", "text": "Fine"})
    site.sign(first, VERIFY)
    assert [each.kind for each in findings_of(second.period)] == ["FAR"]
    assert not obstacles(second)


def test_a_finding_is_pinned_to_something_that_exists(site):
    report = site.report()
    assert "Did you mean “FT-1”" in raise_on(site, report, subject="FT-2").json()["subject"][0]
    assert raise_on(site, report, subject_kind="figure", subject="MM[flare]").status_code == 201


@pytest.mark.parametrize(
    ("key", "yearly_t", "percent"),
    [
        ("acm0008-ji0077", 99_999, 5),
        ("acm0008-ji0077", 100_000, 2),
        ("am0115", 300_000, 2),
        ("am0115", 500_000, 1),
        ("am0115", 500_001, 0.5),
    ],
)
def test_materiality_thresholds(key, yearly_t, percent):
    assert methodologies.get(key).materiality.percent_for(yearly_t) == percent


def test_a_restatement_claims_only_its_difference(site):
    report = site.report(signatures=3)
    site.replace_day(1, 1500)
    assert standing_of(report).restatement_due
    assert restate(site, report).submission.claim_t == 312 - 249
    assert Report.objects.get(pk=report.pk).submission.claim_t == 249


def test_an_over_claim_is_deducted_once_from_the_next_period(site):
    report = site.report(signatures=3)
    site.replace_day(1, 500)
    assert restate(site, report).submission.claim_t == 0
    assert ledger.outstanding_t(site.project) == 187 - 249
    claims = [site.report(day, day + 1, signatures=3).submission.claim_t for day in (3, 5)]
    assert claims == [249 - 62, 249]
    assert not any(standing_of(each).restatement_due for each in Report.objects.all())


def test_a_negative_result_is_carried_forward(db, tmp_path, monkeypatch):
    monkeypatch.setattr(fixtures, "FLARE", f'methodology_version = "1"{fixtures.FLARE}')
    site = fixtures.FlareSite(tmp_path / "flare")  # later versions refuse a GWP of 0
    first_day = {"first_day": date(2024, 1, 1), "last_day": date(2024, 1, 1)}
    save_parameter(
        COMMAND_LINE, site.project, {"symbol": "GWP_CH4", "value": 0, "unit": "t/t", **first_day}
    )
    assert site.report(1, 1, signatures=3).submission.claim_t == 0
    assert site.report(2, 2, signatures=3).submission.claim_t == math.floor(
        DAY_T - DAY_T * 2.75 / 18.25
    )


def test_a_blocked_period_can_be_forgone(site):
    change_meter(COMMAND_LINE, site.meter, {"calibration_months": 6}, "Shorter")
    report = site.report()
    assert obstacles(report) == {"blocking_check"}
    site.post("project_manager", "report-forgo", report.pk, reason="No calibration can be had")
    assert site.sign(Report.objects.get(), *STAGES).submission.claim_t == 0


def test_no_day_is_claimed_twice(site):
    period = site.report(signatures=1).period
    with pytest.raises(Refusal, match="No day is claimed twice"):
        site.period(2, 3)
    with pytest.raises(Refusal, match="fixed"):
        remove_period(COMMAND_LINE, period, "To claim it anew")


def test_texts_carry_over_and_a_report_names_its_plan(site):
    revise_plan(COMMAND_LINE, site.project, date(2020, 1, 1), "Registered")
    revise_plan(COMMAND_LINE, site.project, date(2024, 1, 3), "A new meter")
    first = site.report()
    write_narratives(site.team.plant_manager, first, {"purpose": "A flare."})
    second = site.report(3, 4, signatures=1)
    assert (second.narratives, second.submission.plan_revisions) == ({"purpose": "A flare."}, [2])


def test_a_sample_is_repeatable_and_leads_to_the_original(site):
    run = run_of(site.report())
    rows = draw_sample(run, "7", 20)
    assert rows == draw_sample(run, "7", 20) != draw_sample(run, "8", 20)
    for row in rows:
        original = {
            line["time"]: line for line in csv.DictReader(row.file.read().decode().splitlines())
        }
        assert float(original[f"{row.start:%Y-%m-%d %H:%M}"][row.channel]) == row.value


def test_routine_reports_are_drafted_once_and_months_are_reviewed(site):
    for _ in range(2):
        draft_those_due(site.project)
    assert sorted(each.kind for each in RoutineReport.objects.all()) == ["month", "week", "year"]
    stop = {
        "kind": "emergency",
        "title": "Stop",
        "at": "2024-01-02 00:00",
        "ended_at": "2024-01-02 03:00",
        "downtime": True,
    }
    site.api("operator", "post", "journal", stop)
    drafted = site.api(
        "plant_manager", "post", "routine-reports", {"kind": "month", "day": "2024-01-15"}
    ).json()
    content, route = drafted["content"], f"routine-reports/{drafted['id']}"
    assert (content["production"][0][2], content["downtime"][0][1]) == (pytest.approx(6 * DAY_T), 3)
    assert content["completeness"][0][1] == pytest.approx(100 * 6 / 31)
    assert site.api("plant_manager", "post", f"{route}/issue").json()["state"] == "issued"
    assert (
        site.api("project_manager", "post", f"{route}/review", {"outcome": "accept"}).json()[
            "state"
        ]
        == "final"
    )
    assert "749.94" in pdf_pages(site.api("verifier", "get", f"{route}/pdf").getvalue())[0]


def test_a_change_after_signing_is_shown_and_told_of_once(site):
    verified, submitted, _ = (
        site.report(day, day, signed) for day, signed in ((1, 3), (2, 1), (3, 0))
    )
    assert "callout" not in site.open("plant_manager", "outdated-reports").text
    for day in (1, 2, 3):
        site.replace_day(day, 500)
    panel = site.open("plant_manager", "outdated-reports").text
    assert f"A restatement of {verified} is due" in panel and f"{submitted} is stale" in panel
    assert panel.count("Changed since it was signed: readings.") == 2
    for _ in range(2):
        tell_of_outdated(site.project)
    told = Notice.objects.filter(subject__startswith="A restatement")
    assert sorted(each.user.username for each in told) == ["plant_manager", "project_manager"]


def test_a_period_under_way_is_compared_with_the_estimate_for_its_calculated_days(site):
    today = site.project.today()
    for year in (today.year - 1, today.year):
        save_estimate(COMMAND_LINE, site.project, year, 366 if isleap(year) else 365)
    period = save_period(COMMAND_LINE, site.project, today - timedelta(3), today + timedelta(30))
    calculate_period(COMMAND_LINE, period)
    assert standing_of(start_report(site.team.plant_manager, period)).estimate_t == pytest.approx(3)
