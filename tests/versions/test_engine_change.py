"""A run whose figures today's engine no longer gives is stale, and no document mixes the two."""

import io
from contextlib import contextmanager
from dataclasses import replace as replace_field
from zipfile import ZipFile

import pytest
from msgspec.structs import replace

from calculations.engine.calculation import calculate_scope
from calculations.services import reopening, runs
from calculations.services.reopening import EngineChanged
from projects.errors import Refusal
from reports.dossier import Dossier
from reports.pack.replay import Replay
from reports.pack.workbook_check import workbook_faults
from reports.services.drafts import start_restatement
from reports.services.exports import export
from reports.services.outdated import outdated_reports
from reports.services.review import APPROVE, STAGES, SUBMIT, return_report
from reports.services.versions import describe_changes
from tests.fixtures.people import PASSWORD
from tests.fixtures.site import pdf_pages


@contextmanager
def earlier_engine(factor):
    """An engine that took every reading times `factor`. At 1.25, two days earn 60 t, not 48 t."""

    def calculate(scope, *more, **named):
        readings = {
            key: replace_field(own, values=own.values * factor)
            for key, own in scope.readings.items()
        }
        found = calculate_scope(replace_field(scope, readings=readings), *more, **named)
        return replace_field(found, results=replace(found.results, engine_version="0"))

    with pytest.MonkeyPatch.context() as patch:
        for module in (runs, reopening):
            patch.setattr(module, "calculate_scope", calculate)
            patch.setattr(module, "ENGINE_VERSION", "0")
        yield
    reopening._calculation_in.cache_clear()  # as a restart would


def test_a_report_in_review_is_stale_and_can_be_submitted_again(roof):
    with earlier_engine(1.25):
        report = roof.report(signatures=1)
    assert report.submission.claim_t == 60

    with pytest.raises(Refusal, match="engine now gives other figures"):
        roof.sign(report, APPROVE)

    return_report(roof.team.project_manager, report, "The engine was corrected")
    with pytest.raises(Refusal, match="Calculate again"):
        roof.sign(report, SUBMIT)
    roof.calculate(report)
    assert roof.sign(report, *STAGES).submission.claim_t == 48


def test_a_page_that_was_opened_before_the_correction_signs_nothing(roof):
    with earlier_engine(1.25):
        report = roof.report()
        form = roof.open("plant_manager", "report-submit", report.pk).context["form"]
    fields = {field.name: field.value() or "" for field in form} | {"password": PASSWORD}
    roof.calculate(report)

    refused = roof.post("plant_manager", "report-submit", report.pk, **fields)

    assert "The figures changed after you opened this page" in refused.text
    assert not report.submissions.exists()


def test_a_new_engine_that_gives_the_same_figures_makes_nothing_stale(roof):
    with earlier_engine(1):
        report = roof.report(signatures=1)

    assert outdated_reports(roof.project) == []
    assert roof.sign(report, *STAGES[1:]).submission.claim_t == 48
    assert export(Dossier.of_report(report), "xlsx")


def test_no_document_or_trace_mixes_two_results(roof):
    with earlier_engine(1.25):
        report = roof.report(signatures=1)

    for extension in ("pdf", "xlsx", "zip"):
        with pytest.raises(EngineChanged, match="made by engine 0"):
            export(Dossier.of_report(report), extension)
    run = report.submission.run
    assert "gives other figures" in roof.open("verifier", "run-trace", run.pk).text
    assert roof.api("verifier", "get", f"runs/{run.pk}/trace").status_code == 400


@pytest.mark.parametrize("sealed_with_workbook", [True, False])
def test_a_verified_report_keeps_its_pack_and_replay_names_the_difference(
    roof, monkeypatch, sealed_with_workbook
):
    if not sealed_with_workbook:  # as the first releases sealed it
        monkeypatch.setattr("reports.services.documents.workbook_of", lambda dossier: None)
    with earlier_engine(1.25):
        report = roof.report(signatures=3)
        sealed = export(Dossier.of_report(report), "pdf")

    dossier = Dossier.of_report(report)
    pack = ZipFile(io.BytesIO(export(dossier, "zip")))

    assert pack.read("report.pdf") == sealed
    assert dossier.claim.claimed == 60
    assert workbook_faults(pack.read("workbook.xlsx"), dossier.run.results, dossier.claim) == []
    assert "than engine 0. ER was 60.00 t and is now 48.00 t" in Replay(pack).faults[0]


def test_a_verified_report_keeps_its_sealed_pdf_and_is_restated(roof):
    with earlier_engine(1.25):
        report = roof.report(signatures=3)
        sealed = export(Dossier.of_report(report), "pdf")

    (due,) = outdated_reports(roof.project)
    assert due.changed == "Changed since it was signed: calculation engine."
    assert export(Dossier.of_report(report), "pdf") == sealed

    restatement = start_restatement(roof.team.plant_manager, report, "The engine was corrected")
    roof.calculate(restatement)
    assert Dossier.of_period(report.period, report).is_draft
    version = roof.sign(restatement, *STAGES).submission

    (cause,) = describe_changes(version).causes
    assert (cause.label, cause.tonnes) == ("Calculation engine", pytest.approx(-12))
    assert (version.claim_t, version.balance_out_t) == (0, -12)
    assert outdated_reports(roof.project) == []
    assert "Calculation engine" in " ".join(pdf_pages(export(Dossier.of_version(version), "pdf")))
