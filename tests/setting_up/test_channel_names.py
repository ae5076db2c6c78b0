import io
from datetime import date

import openpyxl
import pytest

from calculations.services.runs import is_stale
from monitoring.services.channel_names import channel_names
from monitoring.services.channels import remove_channel, save_channel
from projects.models import Asset
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from reports.dossier import Dossier
from reports.services.exports import export
from tests.fixtures.site import DAY_T, pdf_pages

BY_HAND = {"input": "methane", "unit": "%", "reading": "level", "journal": True}


def rename(site, key, name):
    save_channel(COMMAND_LINE, site.project, {"name": name}, site.channel(key))


def test_a_default_name_follows_the_asset_and_the_input(site):
    save_asset(COMMAND_LINE, site.project, {"name": "Flare 1"}, Asset.objects.get())
    site.add_channel("portable", hand_interval="1 h", **BY_HAND)
    names = channel_names(site.project)
    assert names["flame"] == "Flare 1 flame temperature"
    assert names["flow"].startswith("Flare 1 gas flow")
    assert names["portable"] == names["ch4"] + ", by hand"


def test_equal_names_are_told_apart_by_their_keys(site):
    rename(site, "flow", "Skid")
    rename(site, "flame", "Skid")
    assert channel_names(site.project)["flow"] == "Skid [flow]"
    remove_channel(COMMAND_LINE, site.channel("flame"), "Not used")
    assert channel_names(site.project)["flow"] == "Skid"


def test_a_new_name_shows_at_once_and_makes_no_run_stale(site):
    report = site.report(6, 7)  # the readings end on the 6th
    run = report.period.runs.get()
    renamed = site.api(
        "project_manager", "patch", f"channels/{site.channel('flow').pk}", {"name": "Main line"}
    )
    assert renamed.json()["name"] == "Main line"
    assert not is_stale(run)
    for page in [("channels",), ("explorer",), ("meters",), ("checks", report.period_id)]:
        assert "Main line" in site.open("verifier", *page).text, page
    assert "Main line" in " ".join(pdf_pages(export(Dossier.of_report(report), "pdf")))


def test_keys_with_signs_work_on_every_page_that_shows_them(site):
    key = "Flare #2 (N/S) 50%"
    save_asset(COMMAND_LINE, site.project, {"key": key}, Asset.objects.get())
    save_channel(COMMAND_LINE, site.project, {"key": f"{key} Q&A+"}, site.channel("flow"))
    report = site.report(6, 7)
    run = report.period.runs.get()
    assert site.reductions_t(1, 1) == pytest.approx(DAY_T, rel=1e-4)
    for page in ("project-home", "assets", "channels", "duties", "parameters", "explorer"):
        assert site.open("project_manager", page).status_code == 200, page
    for check in run.results.checks:
        assert site.open("project_manager", "check", run.pk, check.key).status_code == 200
    traced = site.open("verifier", "run-trace", run.pk, figure=f"MM[{key}]", span="2024-01")
    assert traced.status_code == 200
    book = openpyxl.load_workbook(io.BytesIO(export(Dossier.of_report(report), "xlsx")))
    assert f"MM[{key}]" in [row[0].value for row in book.worksheets[0].rows]


@pytest.mark.parametrize("key", ["Flare [2]", "#2", "a,b", "50%s?"])
def test_a_key_that_cannot_be_used_is_refused_in_words(site, key):
    for page, fields in [("asset-add", {"kind": "flare"}), ("channel-add", BY_HAND)]:
        answer = site.post("project_manager", page, key=key, hand_interval="1 h", **fields)
        assert "cannot be a key" in answer.text


def test_an_own_duty_can_be_listed_adjusted_and_recorded(site):
    duty = {"label": "Drain the trap", "role": "operator", "days": 7}
    assert site.post("project_manager", "duty-add", **duty).status_code == 302
    assert "Drain the trap" in site.open("verifier", "duties").text
    assert site.open("project_manager", "duty-adjust", "own-1").status_code == 200
    done = site.post("operator", "duty-record", "own-1", day=date(2024, 1, 1), note="Dry")
    assert "Dry" in site.open("operator", "duties").text and done.status_code == 302


def test_an_unnamed_channel_is_not_shown_by_its_key_alone(site):
    name = "Flare flame temperature"
    save_asset(COMMAND_LINE, site.project, {"name": "Flare"}, Asset.objects.get())
    terms = {"target": site.channel("flame").pk, "reason": "Wet"}
    terms |= {"start": "2024-01-02 06:00", "end": "2024-01-02 07:00"}
    refused = site.post("plant_manager", "substitution-add", rule="confidence_72h", **terms)
    assert f"{name} is neither" in refused.text
    site.post("plant_manager", "substitution-add", rule="exclude", **terms)
    assert name in site.open("verifier", "substitutions").text
    assert f"substitution for {name}" in site.open("project_manager", "project-home").text
    assert f"flame → {name}" in site.open("operator", "mappings").text
    book = openpyxl.load_workbook(io.BytesIO(export(Dossier.of_report(site.report()), "xlsx")))
    headings = {key.value: meaning.value for key, meaning in book["Intervals"].iter_cols(max_row=2)}
    assert headings["flame"].startswith(name)
