"""One form, one approval, and nothing left to explain."""

import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.models.explanations import Explanation
from calculations.services.explanations import standings, unexplained_checks
from calculations.services.runs import calculate_period, latest_run
from monitoring.folders.loading import load_folder
from monitoring.instants import from_ms
from monitoring.models.journal import JournalEntry
from monitoring.models.outages import Outage
from monitoring.models.substitutions import Substitution
from monitoring.services.periods import save_period
from monitoring.services.substitutions import withdraw_substitution
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from projects.services.integrity import record_faults
from projects.services.parameters import save_parameter
from tests.engine.cases import FOLDER
from tests.fixtures.outage import OUTAGE, OUTAGE_T, lose_readings, read_by_hand
from tests.fixtures.people import api_for, staff
from tests.fixtures.site import DAY_T


def offer(site, **terms):
    return site.api("plant_manager", "post", "outages/offer", OUTAGE | terms).json()


def settle(site, remedy, options=None, **more):
    fields = OUTAGE | {"remedy": remedy, "reason": "The logger lost power."} | more
    return site.api("plant_manager", "post", "outages", fields, **options or {}).json()


def approve(site, outage, period):
    approved = site.api("project_manager", "post", f"outages/{outage['id']}/approve").json()
    assert approved["state"] == "approved"
    return calculate_period(site.team.operator, period)


def open_codes(run):
    return sorted(check.code for check in unexplained_checks(run))


def test_three_channels_take_one_form_and_one_approval(site):
    period = lose_readings(site)
    read_by_hand(site, "flow", "ch4", "flame")
    best, *others = offer(site)["remedies"]
    assert (best["key"], [each["key"] for each in others]) == ("journal", ["leave"])
    assert best["tonnes"] == pytest.approx(OUTAGE_T)

    outage = settle(site, "journal")
    assert len(outage["substitutions"]) == 3
    assert Notice.objects.filter(user=site.team.project_manager).count() == 1
    assert JournalEntry.objects.get(pk=outage["entry"]).title == "The logger lost power."
    assert "data_gap" in open_codes(calculate_period(COMMAND_LINE, period))
    assert "already awaits approval" in settle(site, "leave")["detail"][0]

    run = approve(site, outage, period)
    assert run.reductions_t == pytest.approx(2 * DAY_T)
    assert open_codes(run) == []
    assert {each.created_by for each in Explanation.objects.all()} == {site.team.plant_manager}
    assert list(record_faults(site.project)) == []


def test_a_rule_that_yields_nothing_comes_after_leaving_the_gap(site):
    lose_readings(site, silent=("flow", "flame"))
    remedies = offer(site)["remedies"]
    assert [each["key"] for each in remedies] == ["leave", "confidence_72h"]
    assert remedies[1]["tonnes"] == pytest.approx(0) and remedies[1]["still_missing"]


def test_rules_are_combined_and_a_constant_needs_evidence(site):
    period = lose_readings(site, silent=("flow", "flame"))
    flame = {f"constant_{site.channel('flame').pk}": 900}
    best = offer(site, **flame)["remedies"][0]
    assert best["key"] == "confidence_72h+constant"
    assert OUTAGE_T * 0.999 < best["tonnes"] < OUTAGE_T
    assert "evidence" in settle(site, best["key"], **flame)
    assert not Outage.objects.exists()
    evidence = SimpleUploadedFile("chart.txt", b"The burner's own chart")
    outage = settle(site, best["key"], {"format": "multipart"}, evidence=evidence, **flame)
    assert open_codes(approve(site, outage, period)) == []


def test_leaving_a_gap_explains_it_at_once_and_no_other_gap(site):
    period = lose_readings(site, hours=range(6, 8), also_at=["2024-01-08 20"])
    (gaps,) = [each for each in latest_run(period).results.checks if each.code == "data_gap"]
    for _ in range(2):
        assert settle(site, "leave")["state"] == "explained"
    assert Outage.objects.count() == 1
    ((start_ms, _),) = standings(latest_run(period))[gaps.key].open_spans
    assert f"{from_ms(start_ms):%d %H}" == "08 20"
    settle(site, "leave", start="2024-01-08 20:10", end="2024-01-08 20:50")
    assert "data_gap" not in open_codes(latest_run(period))


@pytest.mark.parametrize("stopped", [False, True])
def test_a_journal_event_finds_its_gap_and_a_stop_is_not_filled(site, stopped):
    lose_readings(site, silent=("flow",))
    event = {"kind": "event", "title": "No flow", "at": "2024-01-07 06:20", "downtime": stopped}
    entry = site.api("operator", "post", "journal", event).json()["id"]
    found = offer(site, entry=entry, start=None, end=None)
    assert [gap["hours"] for gap in found["gaps"]] == [9]
    assert found["remedies"][0]["key"] == ("leave" if stopped else "confidence_72h")
    assert "No flow" in site.open("plant_manager", "outage-add", entry=entry).text


def test_a_decision_on_one_substitution_holds_for_all(site):
    period = lose_readings(site)
    read_by_hand(site, "flow", "ch4", "flame")
    last = settle(site, "journal")["substitutions"][-1]
    site.api("project_manager", "post", f"substitutions/{last}/reject", {"reason": "No"})
    assert {each.state for each in Substitution.objects.all()} == {"rejected"}
    assert "data_gap" in open_codes(calculate_period(COMMAND_LINE, period))
    assert not Explanation.objects.exists()


def test_the_explanation_reopens_when_much_more_is_at_stake(site):
    period = lose_readings(site, silent=("flow",))
    assert open_codes(approve(site, settle(site, "confidence_72h"), period)) == []
    more = {"symbol": "GWP_CH4", "value": 28, "unit": "1", "source": "A later assessment"}
    save_parameter(COMMAND_LINE, site.project, more | {"evidence": site.paper()})
    assert "substituted" in open_codes(calculate_period(COMMAND_LINE, period))


def test_nothing_is_saved_for_an_offer_that_has_changed_or_a_time_with_no_gap(site):
    lose_readings(site, silent=("flow",))
    seen = offer(site)["code"]
    read_by_hand(site, "flow")
    assert "have changed" in settle(site, "confidence_72h", seen=seen)["detail"][0]
    assert (
        "No value is missing"
        in offer(site, end="2024-01-07 05:00", start="2024-01-07 01:00")["detail"][0]
    )
    assert "Choose one of: journal" in settle(site, "methane_from_power")["remedy"][0]
    assert not Outage.objects.exists()


def test_methane_from_power_gives_the_tonnes_of_the_worked_case(db):
    case = FOLDER / "mine-logger-outage"
    project, _ = load_folder(COMMAND_LINE, case)
    team, expected = staff(project), json.loads((case / "expected.json").read_text())
    withdraw_substitution(COMMAND_LINE, Substitution.objects.get(), "To be settled as an outage")
    days = [date.fromisoformat(expected[name]) for name in ("from", "to")]
    period = save_period(COMMAND_LINE, project, *days)
    url = f"/api/v1/projects/{project.slug}/outages/"
    terms = {"start": "2010-04-27 00:00", "end": "2010-05-01 00:00"}
    terms |= {"reference_first_day": "2010-05-01", "reference_last_day": "2010-05-05"}
    manager = api_for(team.plant_manager)
    best = manager.post(f"{url}offer/", terms).json()["remedies"][0]
    assert best["key"] == "methane_from_power"
    outage = manager.post(url, terms | {"remedy": best["key"], "reason": "Disturbed"}).json()
    api_for(team.project_manager).post(f"{url}{outage['id']}/approve/")
    run = calculate_period(COMMAND_LINE, period)
    assert run.claimable_t == expected["claimable"]
    assert {"substituted", "data_gap"}.isdisjoint(open_codes(run))


def test_checks_are_filtered_and_sorted_by_tonnes(site):
    run = latest_run(lose_readings(site, also_at=["2024-01-07 01"]))

    def listed(**query):
        return site.api("verifier", "get", f"runs/{run.pk}/checks", query).json()

    by_tonnes = [each["tonnes"] for each in listed(code="data_gap", order="tonnes")]
    assert by_tonnes == pytest.approx([OUTAGE_T, DAY_T / 24], rel=0.01)
    assert [each["tonnes"] for each in listed(code="data_gap", order="time")] == by_tonnes[::-1]
    settle(site, "leave")
    assert [each["tonnes"] for each in listed(state="explained", asset="flare")] == by_tonnes[:1]
    assert listed(text="no such words") == []


def test_evidence_that_comes_with_the_same_text_again_is_kept(site):
    lose_readings(site)
    terms = OUTAGE | {"remedy": "leave", "reason": "The logger lost power."}
    site.post("plant_manager", "outage-add", **terms)
    site.post(
        "plant_manager", "outage-add", evidence=SimpleUploadedFile("a.txt", b"Order"), **terms
    )
    assert Outage.objects.exclude(evidence=None).get().evidence.read() == b"Order"
