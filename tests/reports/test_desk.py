"""The verifier's sample, findings, comparison and statement."""

import csv
import io
import json
from datetime import date
from hashlib import sha256
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.services.reopening import reopen
from monitoring.folders.loading import load_folder
from monitoring.services.meters import change_meter
from monitoring.services.periods import save_period
from projects.services.access import COMMAND_LINE
from projects.services.integrity import record_faults
from projects.services.parameters import save_parameter
from reports.dossier import Dossier
from reports.models.desk import RecordedSample
from reports.models.documents import IssuedDocument
from reports.pack.replay import Replay
from reports.pdf.reading import read_pdf
from reports.pdf.statement import statement_pdf
from reports.services import sample
from reports.services.drafts import start_report
from reports.services.exports import export
from reports.services.review import STAGES, VERIFY, run_of
from reports.services.statements import statement_of
from tests.fixtures.people import PASSWORD, api_for, client_for, staff
from tests.fixtures.site import DAY_T, FlareSite, pdf_pages

PLANTS = Path(__file__).parents[1] / "sound_plants"


def record(site, report, rows, **more):
    body = {"seed": "7", "size": 5, "weighted": True, "rows": rows, **more}
    return site.api("verifier", "post", f"reports/{report.pk}/record-sample", body, format="json")


def verify(site, report, **more):
    body = {"password": PASSWORD, "fingerprint": run_of(report).fingerprint, **more}
    return site.api("verifier", "post", f"reports/{report.pk}/verify", body)


def test_a_sample_without_weights_has_the_rows_that_the_last_release_drew(site, monkeypatch):
    report = site.report()
    run = run_of(report)
    asked = site.api("verifier", "get", f"reports/{report.pk}/sample", {"seed": "7", "size": 6})
    assert [(row["channel"], row["value"]) for row in asked.json()] == [
        (row.channel, row.value) for row in sample.draw_sample(run, "7", 6)
    ]
    scope = reopen(run)
    monkeypatch.setattr(sample, "reopen", lambda run: scope)
    run.fingerprint = "f" * 64
    # As release ed2d5d7 draws them for this fingerprint, from 192 readings in each channel.
    assert [(row.channel, f"{row.start:%d %H:%M}") for row in sample.draw_sample(run, "7", 6)] == [
        ("ch4", "01 16:45"),
        ("ch4", "01 20:45"),
        ("ch4", "02 23:30"),
        ("flame", "01 03:15"),
        ("flame", "02 18:15"),
        ("flow", "02 03:45"),
    ]


def test_the_page_weights_by_tonnes_so_an_idle_day_is_not_drawn(site):
    idle = [f"2024-01-01 {n // 4:02}:{n % 4 * 15:02},0" for n in range(96)]
    site.bring("\n".join(["time,flow", *idle]), on_conflict="replace", reason="Idle")
    report = site.report()

    def days_drawn(**query):
        rows = site.open("verifier", "report-sample", report.pk, **query).context["rows"]
        return [row.start.day for row in rows]

    assert days_drawn() == [2] * 25
    assert days_drawn(size=500) == [2] * 3 * 96
    assert set(days_drawn(weighted="false")) == {1, 2}


def test_ticks_are_recorded_added_to_and_exported(site):
    report = site.report(signatures=2)
    first = record(site, report, [{"number": 1, "ticked": True}, {"number": 2, "found": 0}]).json()
    assert (first["checked"], first["differing"]) == (2, 1)
    third = {"number": 3, "found": first["rows"][2]["value"], "note": "=Shift log"}
    assert record(site, report, [third], seen_record=0).status_code == 409
    assert record(site, report, [third], fingerprint="another").status_code == 409
    assert record(site, report, [third], seen_record=first["id"]).status_code == 200
    for rows in ([{"number": 6}], [{"number": 1, "found": "nan"}], [{"row": 1}], {"number": 1}):
        assert record(site, report, rows).status_code == 400

    (kept,) = site.api("operator", "get", f"reports/{report.pk}/samples").json()
    results = [row["result"] for row in kept["rows"]]
    assert results == ["agrees", "differs", "agrees", "unchecked", "unchecked"]
    draw = {"seed": "7", "size": 5, "weighted": "true", "as": "csv"}
    exported = site.api("operator", "get", f"reports/{report.pk}/sample-export", draw).getvalue()
    assert site.open("operator", "report-sample-export", report.pk, **draw).getvalue() == exported
    rows = list(csv.DictReader(io.StringIO(exported.decode("utf-8-sig"))))
    assert (rows[1]["Result"], rows[1]["Found at the source"]) == ("Differs", "0.0")
    assert rows[2]["Note"] == "'=Shift log"
    assert "=Shift log" in site.open("operator", "report-sample", report.pk, **draw).text

    site.sign(report, VERIFY)
    assert record(site, report, [{"number": 4, "ticked": True}]).status_code == 409
    assert RecordedSample.objects.count() == 2
    assert not list(record_faults(site.project))


def test_a_general_request_for_a_document_blocks_until_it_is_closed(site):
    report = site.report(signatures=2)
    asked = {"period": report.period_id, "kind": "DR", "title": "Invoices", "text": "For January"}
    for half_pinned in ({"subject": "ER"}, {"subject_kind": "meter"}):
        assert site.api("verifier", "post", "findings", asked | half_pinned).status_code == 400
    finding = site.api("verifier", "post", "findings", asked).json()
    assert (finding["subject_kind"], finding["subject"]) == ("general", "")
    assert "Request for a document" in site.open("operator", "finding", finding["id"]).text
    assert "DR 1 is not closed" in verify(site, report).text
    closing = {"outcome": "close", "text": "Seen"}
    site.api("verifier", "post", f"findings/{finding['id']}/assess", closing)
    assert verify(site, report).status_code == 200

    site.api(
        "verifier", "post", f"findings/{finding['id']}/assess", closing | {"outcome": "ask_again"}
    )
    (stated,) = site.api("operator", "get", f"reports/{report.pk}/statement").json()["findings"]
    assert (stated["name"], stated["is_closed"], stated["last_word"]) == ("DR 1", True, "Seen")


def test_the_api_gives_the_readings_behind_a_figure(site):
    route = f"runs/{run_of(site.report()).pk}/readings"
    query = {"figure": "MM[flare]", "span": "2024-01-02", "channel": "flow"}
    found = site.api("verifier", "get", route, query).json()
    assert found["channels"] == {"flow": 96, "ch4": 96}
    assert [row["value"] for row in found["results"]] == [1001, 999] * 48
    later = site.api("verifier", "get", route, query | {"since": "2024-01-02T23:00"}).json()
    assert later["count"] == 4
    assert site.api("verifier", "get", route, query | {"channel": "flame"}).status_code == 404


def test_a_figure_leads_straight_to_the_readings_of_a_time(site):
    run = run_of(site.report(1, 6))
    page = client_for(site.team.verifier).get(run.trace_url("ER", ""))
    url, form = site.project.url("run-readings", run.pk), page.context["readings_filter"]
    assert f'action="{url}"' in page.text and 'value="2024-01-01T00:00"' in page.text
    assert '<option value="flow"' in page.text
    asked = form.initial | {"channel": "flow", "since": "2024-01-06T22:20"}
    shown = site.open("verifier", "run-readings", run.pk, **asked).context["readings"]
    assert (len(shown), f"{shown[0].start:%d %H:%M}") == (7, "06 22:15")


def test_the_comparison_is_per_hour_and_gives_each_change_its_tonnes(site):
    verified = site.report(1, 2, signatures=3)
    value = {"symbol": "GWP_CH4", "value": 25, "unit": "1", "source": "Fourth report"}
    save_parameter(COMMAND_LINE, site.project, value | {"first_day": date(2024, 1, 3)})
    change_meter(COMMAND_LINE, site.meter, {"max_error": 3}, "Data sheet")
    change_meter(COMMAND_LINE, site.meter, {"type": "Vortex"})
    report = site.report(3, 6)

    found = site.api("verifier", "get", f"reports/{report.pk}/comparison").json()
    rows = {(row["asset"], row["figure"]): row for row in found["rows"]}
    assert rows["flare", "running_hours"]["values"] == [48, 96]
    reductions = rows["flare", "ER[flare]"]
    assert reductions["per_hour"] == pytest.approx([DAY_T / 24, DAY_T / 24 * 22.25 / 18.25])
    assert reductions["change_percent"] == pytest.approx(100 * 4 / 18.25)
    assert found["last_verified_report"] == verified.pk
    parameter, meter = found["changes"]
    assert parameter["effects"] == {"ER": pytest.approx(4 * DAY_T * 4 / 18.25)}
    assert len(parameter["events"]) == 1
    assert parameter["was"] == ["21 t CO₂e/t CH₄, the methodology’s default"]
    assert (meter["was"], meter["now"]) == (["Permissible error: 2 %"], ["Permissible error: 3 %"])
    assert (meter["effects"], meter["events"][0]["reason"]) == ({"ER": 0}, "Data sheet")
    page = site.open("verifier", "report-comparison", report.pk).text
    assert "+109.58" in page and "Fourth report" in page


def faults_of(members):
    with ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return Replay(ZipFile(output)).faults


def members_of_pack(report):
    archive = ZipFile(io.BytesIO(export(Dossier.of_report(report), "zip")))
    return {name: archive.read(name) for name in archive.namelist()}


def test_the_statement_is_sealed_known_and_tied_to_the_pack(site):
    report = site.report(signatures=3)
    members = members_of_pack(report)
    statement = IssuedDocument.objects.get().statement.read()
    assert members["verification-statement.pdf"] == statement
    assert read_pdf(statement).seal_intact
    text = " ".join(pdf_pages(statement))
    assert "249 t" in text and "recorded no sample" in text and "5 % = 12.5 t" in text
    upload = {"file": SimpleUploadedFile("statement.pdf", statement)}
    verdict = api_for(site.team.operator).post("/api/v1/check-pdf/", upload, format="multipart")
    assert all(verdict.json()[key] for key in ("issued_here", "is_statement", "is_current"))

    assert faults_of(members) == []
    manifest = json.loads(members["manifest.json"])
    manifest["files"]["verification-statement.pdf"] = sha256(b"another").hexdigest()
    swapped = {"verification-statement.pdf": b"another", "manifest.json": json.dumps(manifest)}
    assert faults_of(members | swapped) == [
        "verification-statement.pdf is not the one that report.pdf names."
    ]
    del manifest["files"]["verification-statement.pdf"], members["verification-statement.pdf"]
    assert faults_of(members | {"manifest.json": json.dumps(manifest)}) == [
        "verification-statement.pdf is missing, although report.pdf names it."
    ]


def test_a_report_verified_by_an_earlier_release_gets_no_statement(site, monkeypatch):
    monkeypatch.setattr("reports.services.review.add_statement", lambda *arguments: None)
    report = site.report(signatures=3)
    members = members_of_pack(report)
    assert "verification-statement.pdf" not in members and faults_of(members) == []
    assert site.api("operator", "get", f"reports/{report.pk}/statement").status_code == 400


class LoadedSite(FlareSite):
    def __init__(self, folder):
        self.project, _ = load_folder(COMMAND_LINE, folder)
        self.team = staff(self.project)


@pytest.mark.parametrize(
    ("folder", "days", "threshold"),
    [
        ("coke-tier-2", (date(2022, 1, 1), date(2023, 12, 31)), "5 % of each pollutant"),
        ("eu-mine", (date(2025, 3, 1), date(2025, 3, 4)), "5 % = "),
    ],
)
def test_the_desk_suits_reports_that_claim_nothing(db, monkeypatch, folder, days, threshold):
    monkeypatch.setattr("reports.services.review.obstacles_to", lambda *arguments: [])
    site = LoadedSite(PLANTS / folder)
    report = start_report(site.team.plant_manager, save_period(COMMAND_LINE, site.project, *days))
    site.calculate(report)
    site.sign(report, *STAGES[:2])
    assert record(site, report, [{"number": 1, "ticked": True}]).json()["checked"] == 1
    assert site.open("verifier", "report-sample", report.pk).status_code == 200
    compared = site.open("verifier", "report-comparison", report.pk).context["comparison"]
    assert len(compared.groups) > 2
    assert verify(site, report, materiality_percent=5, scope="One visit").status_code == 200

    report.refresh_from_db()
    pdf = statement_pdf(Dossier.of_report(report), statement_of(report.submission))
    text = " ".join(pdf_pages(pdf))
    assert threshold in text and "One visit" in text and "It claims no credits." in text
    assert "Claimed" not in text and "Rows checked: 1 of" in text
