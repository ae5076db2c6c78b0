"""Templates, copies, and folders that are exported and read back."""

import io
import json
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from calculations.services.pinning import calculate_days
from monitoring.folders.loading import load_folder
from monitoring.folders.plant_templates import plant_templates
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping
from monitoring.models.meters import Installation, Meter
from monitoring.models.substitutions import Substitution
from monitoring.services.calibrations import record_calibration
from monitoring.services.meters import add_meter, change_installation, install_meter
from monitoring.services.substitutions import approve_substitution, propose_substitution
from monitoring.services.uploads import waiting_uploads
from projects.errors import Refusal
from projects.models import ParameterValue, Project
from projects.services.access import COMMAND_LINE
from reports.services.quick_setup import QuickSetUp
from tests.fixtures.people import api_for, client_for, make_user
from tests.fixtures.site import FLARE, command, logger_csv

CASES = Path(__file__).parents[1] / "cases"
DETAILS = {"name": "Second", "time_zone": "UTC", "first_day": "2024-01-01"}


def start(user, way, **body):
    return api_for(user).post(f"/api/v1/new-project/from-{way}/", body, format="multipart")


def zipped(**files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return SimpleUploadedFile("folder.zip", content.getvalue())


def loaded_again(project, folder):
    command("export_folder", project.slug, folder)
    description = folder / "project.toml"
    description.write_text(description.read_text().replace('slug = "', 'slug = "again-', 1))
    return load_folder(COMMAND_LINE, folder)[0]


def figures(project, *days):
    results = calculate_days(project, *days).results
    return results.total, results.years, results.months, {each.code for each in results.checks}


@pytest.mark.parametrize("template", plant_templates())
def test_a_template_has_what_its_assets_need_and_no_figure_of_its_own(db, template):
    assert start(make_user("founder"), "template", template=template, **DETAILS).status_code == 201
    assert QuickSetUp(Project.objects.get()).unserved_inputs() == []
    for model in (ParameterValue, Meter, Calibration, Delivery):
        assert not model.objects.exists()
    assert set(Channel.objects.values_list("plausible_high", "other_source")) == {(None, "")}


def test_a_copy_takes_the_plant_and_nothing_that_happened_there(site):
    assert start(site.team.operator, "copy", source="flare", **DETAILS).status_code == 201
    copy = Project.objects.get(slug="second")
    channels = Channel.objects.filter(project=copy)
    assert {each.key for each in channels} == {"flow", "ch4", "flame"}
    mapped = FileMapping.objects.get(project=copy).columns.values()
    assert {each["channel"] for each in mapped} == {each.pk for each in channels}
    for model in (ParameterValue, Meter, Delivery):
        assert not model.objects.filter(project=copy).exists()


def test_copied_parameters_say_so_and_copied_meters_have_no_calibration(site):
    more = {"with_parameters": True, "with_meters": True}
    start(site.team.operator, "copy", source="flare", **DETAILS, **more)
    own = {"project__slug": "second"}
    assert ParameterValue.objects.get(**own).source.startswith("Copied from the project Flare site")
    assert Installation.objects.get(**own).meter.max_error == 2
    assert not Calibration.objects.filter(**own).exists()


def test_only_a_member_can_copy_a_project(site):
    assert "source" in start(make_user("stranger"), "copy", source="flare", **DETAILS).json()


@pytest.mark.parametrize(
    "case",
    ["mine-counter-faults", "mine-logger-outage", "mine-clock-change", "lng-case-2", "coke-tier-3"],
)
def test_an_exported_folder_gives_the_same_figures(db, tmp_path, case):
    project, _ = load_folder(COMMAND_LINE, CASES / case)
    expected = json.loads((CASES / case / "expected.json").read_text())
    days = [date.fromisoformat(expected[end]) for end in ("from", "to")]
    assert figures(loaded_again(project, tmp_path / "out"), *days) == figures(project, *days)


def test_so_it_does_after_a_swap_a_correction_and_estimated_readings(site, tmp_path):
    swapped = datetime(2024, 1, 3, 9, 30, tzinfo=UTC)
    change_installation(COMMAND_LINE, Installation.objects.get(), {"end": swapped}, "Swapped")
    terms = {"tag": "FT-1", "serial_number": "B", "max_error": 1, "calibration_months": 12}
    meter = add_meter(COMMAND_LINE, site.project, **terms)
    install_meter(COMMAND_LINE, meter, site.channel("flow"), start=swapped)
    record_calibration(COMMAND_LINE, meter, date(2024, 1, 6), 4)
    site.replace_day(2, flow=800)
    site.bring("time,flow,Quality\n2024-01-07 00:00,900,estimated\n2024-01-07 00:15,901,good\n")
    hours = {"start": swapped.replace(day=1), "end": swapped.replace(day=1, hour=12)}
    terms = {"rule": "exclude", "target": site.channel("ch4"), "reason": "Wet", **hours}
    proposed = propose_substitution(site.team.plant_manager, site.project, **terms)
    approve_substitution(site.team.project_manager, proposed, evidence=site.paper())

    again, days = loaded_again(site.project, tmp_path / "out"), (date(2024, 1, 1), date(2024, 1, 7))
    ours, theirs = figures(site.project, *days), figures(again, *days)
    assert theirs[:3] == ours[:3] and "estimated_readings" in theirs[3]
    assert Calibration.objects.filter(project=again).first().certificate.read() == b"paper.txt"


def test_an_open_question_cannot_be_left_behind_by_an_export(site, tmp_path):
    site.bring("time,flow [m3/h]\n2024-01-07 00:00,900\n2024-01-07 00:15,901\n")
    with pytest.raises((Refusal, CommandError), match="question"):
        command("export_folder", "flare", tmp_path / "out")
    assert not (tmp_path / "out").exists()
    command("export_folder", "flare", tmp_path / "out", "--no-readings")
    assert not (tmp_path / "out" / "readings").exists()


def test_a_downloaded_folder_can_be_uploaded_as_a_new_project(site, run_jobs):
    assert site.api("verifier", "post", "folder/export").status_code == 202
    download = client_for(site.team.verifier).get(run_jobs()[-1].result_url)
    archive, founder = b"".join(download.streaming_content), make_user("founder")
    refused = start(founder, "folder", folder=SimpleUploadedFile("f.zip", archive))
    assert "Give this one another" in refused.json()["slug"][0]
    start(founder, "folder", folder=SimpleUploadedFile("f.zip", archive), slug="second")
    assert [job.error for job in run_jobs()] == [""]
    days = date(2024, 1, 1), date(2024, 1, 6)
    assert figures(Project.objects.get(slug="second"), *days) == figures(site.project, *days)


def test_whoever_uploads_a_substitution_cannot_confirm_it(db):
    founder = make_user("founder")
    files = [path for path in (CASES / "mine-logger-outage").iterdir() if path.suffix != ".json"]
    start(founder, "folder", folder=[SimpleUploadedFile(p.name, p.read_bytes()) for p in files])
    with pytest.raises(Refusal, match=r"(?i)another|else|second|own"):
        approve_substitution(founder, Substitution.objects.first())


def test_a_bad_upload_says_what_is_wrong_and_creates_nothing(db):
    toml = FLARE.format(slug="x", name="X")
    for upload, words in [
        (SimpleUploadedFile("f.zip", b"no archive"), "no ZIP archive"),
        (zipped(**{"logger.csv": "x"}), "one project.toml"),
        (zipped(**{"project.toml": toml}), "logger.csv, which is not in the upload"),
        (zipped(**{"project.toml": toml.replace("max_error", "max_eror")}), "max_error"),
    ]:
        assert words in start(make_user("founder"), "folder", folder=upload).json()["detail"][0]
    assert not Project.objects.exists()


def test_a_file_that_the_job_refuses_waits_to_be_imported(run_jobs):
    files = {"x/project.toml": FLARE.format(slug="x", name="X")}
    files["x/logger.csv"] = logger_csv(date(2024, 1, 1)).replace("flow,ch4,flame", "a,b,c")
    start(make_user("founder"), "folder", folder=zipped(**files))
    assert "They wait under Logger files" in run_jobs()[-1].error
    assert waiting_uploads(Project.objects.get()).count() == 1
