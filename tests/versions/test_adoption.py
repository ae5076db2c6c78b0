"""Two days earn 48 t under version 1 of the solar methodology, and 36 t under version 2."""

import json
import tomllib
from datetime import date

import pytest
import tomli_w
from django.template.loader import render_to_string

from calculations.services.runs import changed_causes
from monitoring.folders.loading import load_folder
from monitoring.services.periods import save_period
from projects import methodologies
from projects.errors import Forbidden, Refusal
from projects.models import Notice, Project
from projects.services.access import COMMAND_LINE
from projects.services.integrity import record_faults
from projects.services.parameters import save_parameter
from reports.dossier import Dossier
from reports.services.adoption import adopt_version, version_named
from reports.services.drafts import discard_report, start_restatement
from reports.services.exports import export
from reports.services.outdated import outdated_reports
from reports.services.review import APPROVE, STAGES, SUBMIT
from reports.services.version_effects import version_effect
from reports.services.versions import describe_changes
from tests.fixtures.site import pdf_pages
from tests.fixtures.solar import SOLAR_2
from tests.instance import ROOT

REPLACING = {"on_conflict": "replace", "reason": "Corrected"}


def adopt(roof, period, version="2", **more):
    return adopt_version(roof.team.project_manager, roof.project, version, period, "Right", **more)


def restatement_of(roof, report):
    restatement = start_restatement(roof.team.plant_manager, report, "A new version")
    roof.calculate(restatement)
    return restatement


def tonnes(roof):
    return [round(roof.reductions_t(first, first + 1), 6) for first in (1, 3, 5)]


def test_a_version_applies_from_the_chosen_period_on(roof):
    first, second = roof.period(1, 2), roof.period(3, 4)
    roof.release()
    assert tonnes(roof) == [48, 48, 48]

    adopt(roof, None)
    assert tonnes(roof) == [48, 48, 36]
    adopt(roof, second)
    assert tonnes(roof) == [48, 36, 36]
    with pytest.raises(Refusal, match="already"):
        adopt(roof, second)
    adopt(roof, first, "1")
    assert tonnes(roof) == [48, 48, 48]
    assert list(record_faults(roof.project)) == []


def test_only_the_project_manager_adopts_and_the_other_signers_are_told(roof):
    roof.release()
    with pytest.raises(Forbidden):
        adopt_version(roof.team.plant_manager, roof.project, "2", None, "Mine")
    adopt(roof, None)

    told = Notice.objects.filter(subject="Adopted version 2 of Solar power")
    assert {each.user for each in told} == {roof.team.plant_manager, roof.team.verifier}


def test_the_effect_is_given_in_words_tonnes_and_checks_and_changes_nothing(roof):
    verified, submitted = roof.report(1, 2, signatures=3), roof.report(3, 4, signatures=1)
    roof.release()

    effect = roof.api("verifier", "get", "adoptions/effect", {"period": verified.period_id}).json()

    assert effect["gained"] == [{"version": "2", "changes": ["Losses in the grid are deducted."]}]
    assert effect["difference_t"] == pytest.approx(-24)
    first, second = effect["periods"]
    assert (first["is_verified"], second["is_in_review"]) == (True, True)
    assert (first["claimable_before_t"], first["claimable_after_t"]) == (48, 36)
    assert [check["code"] for check in first["new_checks"]] == ["losses_high"]
    assert changed_causes(submitted.submission.run) == []


@pytest.mark.parametrize("query", [{"period": "x"}, {"period": 10**30}, {"version": "9"}])
def test_a_wrong_question_about_the_effect_is_refused(roof, query):
    assert roof.api("verifier", "get", "adoptions/effect", query).status_code == 400


def test_a_value_that_the_new_version_needs_is_named(roof):
    period = roof.period()
    roof.release(SOLAR_2.replace("default = 25", ""))
    (effect,) = version_effect(roof.project, version_named(roof.project, "2"), period).periods
    assert "losses" in effect.fault.lower()


def test_a_report_in_review_becomes_stale(roof):
    report = roof.report(signatures=1)
    roof.release()
    body = {"version": "2", "period": report.period_id, "reason": "Corrected"}
    adopted = roof.api("project_manager", "post", "adoptions", body).json()

    assert (adopted["previous_version"], adopted["methodology_version"]) == ("1", "2")
    assert changed_causes(report.submission.run) == ["methodology"]
    with pytest.raises(Refusal, match="Return it"):
        roof.sign(report, APPROVE)


def test_a_verified_period_keeps_its_version_until_it_is_restated(roof):
    report = roof.report(signatures=3)
    roof.release()
    adopt(roof, report.period)
    assert (tonnes(roof), outdated_reports(roof.project)) == ([48, 36, 36], [])
    assert "with version 2 of the methodology" in roof.open("plant_manager", "project-home").text

    discard_report(roof.team.plant_manager, restatement_of(roof, report), "Not yet")
    assert (tonnes(roof), outdated_reports(roof.project)) == ([48, 36, 36], [])

    version = roof.sign(restatement_of(roof, report), *STAGES).submission
    assert (version.claim_t, version.balance_out_t) == (0, -12)
    (cause,) = describe_changes(version).causes
    assert (cause.details, cause.tonnes) == (["Version 1 → 2"], pytest.approx(-12))
    assert (tonnes(roof), outdated_reports(roof.project)) == ([36, 36, 36], [])


def test_what_is_set_up_for_the_new_version_leaves_an_earlier_period_alone(roof):
    roof.report(signatures=3)
    roof.release()
    adopt(roof, None)

    value = {"symbol": "losses", "value": 50, "unit": "%", "source": "Grid operator"}
    save_parameter(COMMAND_LINE, roof.project, value)
    edited = {"name": "A solar roof", "option_tracking": "on"}
    assert roof.post("project_manager", "project-edit", **edited).status_code == 302

    assert Project.objects.get().options == {"tracking": True}
    assert (tonnes(roof), outdated_reports(roof.project)) == ([48, 24, 24], [])
    with pytest.raises(Refusal, match="set-up does not fit version 1"):
        adopt(roof, None, "1")


def test_a_restatement_tells_the_versions_tonnes_from_those_of_other_changes(roof):
    report = roof.report(signatures=3)
    roof.release()
    adopt(roof, report.period)
    value = {"symbol": "losses", "value": 50, "unit": "%", "source": "Grid operator"}
    save_parameter(COMMAND_LINE, roof.project, value)
    roof.bring("time,power\n2024-01-01 00:00,301\n2024-01-01 01:00,99\n", **REPLACING)

    version = roof.sign(restatement_of(roof, report), SUBMIT).submission

    # 200 kWh more earn 2 t under version 1. Version 2 then takes half of the 50 t.
    moved = {cause: found["tonnes"] for cause, found in version.causes.items()}
    assert moved == pytest.approx({"methodology": -25, "readings": 2})


def test_a_version_cannot_be_applied_only_where_it_gains(roof):
    first, second = roof.report(1, 2, signatures=3), roof.report(3, 4, signatures=3)
    roof.release()
    adopt(roof, first.period)
    value = {"symbol": "losses", "value": -25, "unit": "%", "source": "Grid operator"}
    save_parameter(COMMAND_LINE, roof.project, value | {"last_day": date(2024, 1, 2)})
    gain, loss = restatement_of(roof, first), restatement_of(roof, second)

    with pytest.raises(Refusal, match="must be verified before one that gains"):
        roof.sign(gain, SUBMIT)
    roof.sign(loss, *STAGES)
    assert roof.sign(gain, *STAGES).submission.standing_t == 60


def test_managers_hear_of_a_newer_version_and_a_report_says_that_it_is_superseded(roof):
    report, news = roof.report(signatures=1), "Version 2 of the methodology is out"
    assert "superseded" not in roof.open("verifier", "report", report.pk).text
    roof.release()

    roles = ("operator", "plant_manager", "project_manager")
    assert [news in roof.open(role, "project-home").text for role in roles] == [False, True, True]
    assert "which version 2 has superseded" in roof.open("verifier", "report", report.pk).text
    standing = roof.api("verifier", "get", f"reports/{report.pk}/standing").json()
    assert (standing["methodology_version"], standing["superseded_by"]) == ("1", "2")
    assert "Version 2 has superseded" in pdf_pages(export(Dossier.of_report(report), "pdf"))[0]

    adopt(roof, None)
    assert news not in roof.open("project_manager", "project-home").text


def test_a_version_that_claims_another_figure_is_refused(roof):
    roof.release('claim = "GEN"\n' + SOLAR_2)
    with pytest.raises(Refusal, match="the same figure, here ER"):
        adopt(roof, None)


def test_the_comparison_page_names_each_emission_that_an_inventory_would_change(roof):
    project, _ = load_folder(COMMAND_LINE, ROOT / "tests" / "cases" / "coke-tier-1")
    year = min(json.loads((ROOT / "tests/cases/coke-tier-1/expected.json").read_text())["years"])
    period = save_period(COMMAND_LINE, project, date(int(year), 1, 1), date(int(year), 12, 31))
    text = methodologies.get(project.methodology_key).text
    tables = tomllib.loads(text) | {"key": "doubled"}
    for table in tables["tables"].values():
        if isinstance(row := table["rows"].get("NH3"), list):
            table["rows"]["NH3"] = [2 * cell for cell in row]
    roof.release(tomli_w.dumps(tables), "doubled.toml")

    effect = version_effect(project, version_named(project, None, "doubled"), period)

    (changed,) = effect.periods[0].emissions
    assert (changed.figure, changed.after) == ("E[NH3]", pytest.approx(2 * changed.before))
    assert "NH" in render_to_string("reports/versions/emissions.html", {"effect": effect})


def test_a_project_can_move_to_an_edition_under_another_key(roof):
    report = roof.report(signatures=3)
    roof.release('key = "solar-2026"\n' + SOLAR_2, "solar-2026.toml")
    adopt(roof, None, None, key="solar-2026")

    assert roof.project.methodology.key == "solar-2026"
    assert (tonnes(roof), changed_causes(report.submission.run)) == ([48, 36, 36], [])
    with pytest.raises(Refusal, match="inventory"):
        adopt(roof, None, None, key="emep-1b1b-2009")


@pytest.mark.parametrize("case", ["mine-plant", "lng-case-2", "coke-tier-3"])
def test_a_sound_plant_adopts_the_newest_bundled_version_and_keeps_its_figures(db, tmp_path, case):
    for file in (ROOT / "tests" / "cases" / case).iterdir():
        first = 'methodology_version = "1"\n' if file.name == "project.toml" else ""
        (tmp_path / file.name).write_bytes(first.encode() + file.read_bytes())
    project, _ = load_folder(COMMAND_LINE, tmp_path)
    expected = json.loads((tmp_path / "expected.json").read_text())
    days = (date.fromisoformat(expected[end]) for end in ("from", "to"))
    period = save_period(COMMAND_LINE, project, *days)

    (effect,) = version_effect(project, version_named(project, None), period).periods
    assert (effect.fault, effect.emissions) == ("", [])
    assert effect.claimable_before_t == effect.claimable_after_t == expected.get("claimable")

    adopt_version(COMMAND_LINE, project, None, period, "Corrected")

    assert project.methodology.text == methodologies.get(project.methodology_key).text
    load_folder(COMMAND_LINE, tmp_path)
