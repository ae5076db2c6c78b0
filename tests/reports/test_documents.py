import hashlib
import io
import json
from datetime import timedelta
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management.base import CommandError
from pypdf import PdfReader

from calculations.engine.results import ENGINE_VERSION
from projects.errors import Refusal
from projects.services.passing_files import purge_passing_files
from reports.dossier import Dossier
from reports.models.documents import IssuedDocument
from reports.models.signatures import Signature
from reports.pdf.reading import read_pdf
from reports.pdf.rendering import render_pdf
from reports.pdf.seal import _new_key, seal
from reports.services.drafts import write_narratives
from reports.services.exports import export
from tests.engine.cases import FOLDER, assert_answers
from tests.fixtures.people import api_for, client_for
from tests.fixtures.site import DAY_T, FlareSite, command, pdf_pages
from tests.instance import environment, mrv

DAYS = ("--from", "2024-01-01", "--to", "2024-01-02")


def test_a_draft_is_marked_on_every_page_and_shows_users_text_as_text(db, tmp_path):
    site = FlareSite(tmp_path, name="Шахта 煤矿 <b>7</b>")
    write_narratives(
        site.team.plant_manager, site.report(), {"purpose": '<img src="file:///etc/passwd">'}
    )
    command("export", "flare", *DAYS, "-o", tmp_path / "draft.pdf")
    pages = pdf_pages((tmp_path / "draft.pdf").read_bytes())
    assert all("DRAFT" in page and f"of {len(pages)}" in page for page in pages)
    assert all(text in pages[0] for text in ("Шахта", "煤矿", "<b>7</b>", "249.98"))
    assert "<img src=" in pages[1]


def test_the_renderer_fetches_nothing(site, tmp_path, settings):
    (tmp_path / "secret.txt").write_text("secret")
    (tmp_path / "page.html").write_text(
        f'<link rel="attachment" href="{(tmp_path / "secret.txt").as_uri()}">Page'
    )
    settings.TEMPLATES = [{**settings.TEMPLATES[0], "DIRS": [tmp_path]}]
    assert not PdfReader(io.BytesIO(render_pdf("page.html", {}, site.project))).attachments


def test_the_approved_and_the_verified_pdf_are_each_sealed_once(site, run_jobs, tmp_path):
    report = site.report(signatures=3)
    run_jobs()
    approved, verified = (each.file.read() for each in IssuedDocument.objects.all())
    text = " ".join(pdf_pages(verified))
    assert "DRAFT" not in text and "Verified by Verifier" in text
    assert Signature.objects.last().audit_hash in text
    assert "Verified by" not in " ".join(pdf_pages(approved))
    site.replace_day(1, 500)
    command("export", "flare", *DAYS, "-o", tmp_path / "report.pdf")
    assert (
        (tmp_path / "report.pdf").read_bytes()
        == verified
        == export(Dossier.of_report(report), "pdf")
    )

    def verdict(content):
        upload = {"file": SimpleUploadedFile("report.pdf", content)}
        assert "issue" in client_for(site.team.verifier).post("/check-pdf/", upload).text
        upload["file"].seek(0)
        found = (
            api_for(site.team.verifier)
            .post("/api/v1/check-pdf/", upload, format="multipart")
            .json()
        )
        return found["issued_here"], found["seal_intact"]

    assert verdict(verified) == (True, True)
    assert verdict(verified + b"\n% more") == (False, False)
    assert verdict(b"no PDF") == (False, None)


def test_a_configured_certificate_seals_instead(site, settings, tmp_path):
    pdf = render_pdf("reports/pdf/page.html", {}, site.project)
    settings.SEAL_CERTIFICATE = str(tmp_path / "own.p12")
    with pytest.raises(Refusal, match="MRV_SEAL_CERTIFICATE"):
        seal(pdf, "Test")
    settings.BASE_URL = "https://mrv.example.org"
    (tmp_path / "own.p12").write_bytes(_new_key())
    assert read_pdf(seal(pdf, "Test")).sealed_by == "Firedamp at mrv.example.org"


def test_an_export_is_fetched_with_a_token_and_purged_later(site, run_jobs, monkeypatch):
    site.api("verifier", "post", f"reports/{site.report().pk}/export", {"kind": "xlsx"})
    url = run_jobs()[0].result_url
    assert api_for(site.team.verifier).get(url).getvalue()[:2] == b"PK"
    monkeypatch.setattr("projects.services.passing_files.KEPT_FOR", timedelta(0))
    purge_passing_files(site.project)
    assert api_for(site.team.verifier).get(url).status_code == 404


@pytest.mark.parametrize(
    "name", ["mine-logger-outage", "mine-counter-faults", "lng-case-2", "coke-tier-3"]
)
def test_a_cases_pack_replays_to_its_answers(db, tmp_path, name):
    expected = json.loads((FOLDER / name / "expected.json").read_text())
    command("load", FOLDER / name)
    command(
        "export",
        name,
        "--from",
        expected["from"],
        "--to",
        expected["to"],
        "-o",
        tmp_path / "pack.zip",
    )
    assert_answers(json.loads(command("replay", tmp_path / "pack.zip", "--json")[0]), expected)


def tampered(pack, member, old, new, *, rehash):
    with ZipFile(pack) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = next(name for name in members if member in name)
    before, members[name] = members[name], members[name].replace(old, new, 1)
    assert members[name] != before
    if rehash:
        hashes = (hashlib.sha256(each).hexdigest().encode() for each in (before, members[name]))
        members["manifest.json"] = members["manifest.json"].replace(*hashes)
    with ZipFile(changed := pack.with_name("changed.zip"), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return changed


def test_a_pack_replays_with_no_database_and_fails_for_any_change(site, tmp_path):
    site.replace_day(2, 1200)
    site.report(signatures=3)
    command("export", "flare", *DAYS, "-o", pack := tmp_path / "pack.zip")
    assert any(name.startswith("certificates/") for name in ZipFile(pack).namelist())
    replayed = mrv("replay", pack, "--json", env=environment(tmp_path / "nowhere"))
    assert json.loads(replayed.stdout)["total"]["ER"] == pytest.approx(2.2 * DAY_T)
    assert not (tmp_path / "nowhere" / "postgres").exists()
    for member, old, new, rehash, fault in [
        ("logger.csv", b",1001,", b",1002,", False, "logger.csv does not match its hash"),
        (
            "logger.csv",
            b",1001,",
            b",1002,",
            True,
            "(?s)logger.csv does not give the readings.*ER of the period is",
        ),
        ("results.json", b'"claimable": 274', b'"claimable": 275', True, "The claim is 275"),
        ("inputs.json", b'"max_error": 2.0', b'"max_error": 3.0', True, "fingerprint"),
        ("audit-trail", b"Command line", b"Someone else", True, "line 2, does not follow"),
        ("report.pdf", b"%PDF-1.7", b"%PDF-1.6", True, "seal"),
    ]:
        with pytest.raises(CommandError, match=fault) as failure:
            command("replay", tampered(pack, member, old, new, rehash=rehash))
        assert f"made by engine {ENGINE_VERSION}, replayed by engine" in str(failure.value)


def test_the_pdf_reads_only_the_unclear_points_that_its_figures_rest_on(site):
    text = " ".join(pdf_pages(export(Dossier.of_report(site.report()), "pdf")))
    assert "Flare bands" in text and "Equation 29" not in text
