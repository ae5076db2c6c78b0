"""The uncertainty on the period's page, in the API and in the PDF."""

from math import sqrt

from pytest import approx

from calculations.services.runs import calculate_period
from monitoring.services.meters import change_meter
from projects.services.access import COMMAND_LINE
from reports.dossier import Dossier
from reports.services.exports import export
from tests.fixtures.site import DAY_T, pdf_pages

EXPANDED_T = 2 * (2 * DAY_T) * 0.02 / sqrt(3)  # two days, and one meter of ±2 %


def test_the_page_the_api_and_the_pdf_state_the_same_uncertainty(site):
    report = site.report()
    run = report.period.runs.get()
    panel_url = site.project.url("uncertainty", run.pk)
    assert panel_url in site.open("verifier", "period", report.period.pk).text
    panel = site.open("verifier", "uncertainty", run.pk).text
    assert f"±{EXPANDED_T:.2f}" in panel
    assert "would help most in place of FT-1" in panel
    assert "data-chart" in panel

    found = site.api("verifier", "get", f"runs/{run.pk}/uncertainty").json()
    assert found["uncertainty"]["ER"] == approx(EXPANDED_T)
    assert found["uncertainty"]["ER[flare]"] == approx(EXPANDED_T)
    assert [(m["meter"], m["share_percent"]) for m in found["meters"]] == [("FT-1", approx(100))]
    assert found["channels_without_meter"] == ["ch4", "flame"]

    text = " ".join(" ".join(pdf_pages(export(Dossier.of_report(report), "pdf"))).split())
    assert f"±{EXPANDED_T:.2f}" in text
    assert "channels with no meter add nothing" in text


def test_an_earlier_run_keeps_its_uncertainty_when_the_meter_changes(site):
    period = site.period()
    first = calculate_period(COMMAND_LINE, period)
    change_meter(COMMAND_LINE, site.meter, {"max_error": 4}, "Data sheet")
    second = calculate_period(COMMAND_LINE, period)
    found = [
        site.api("verifier", "get", f"runs/{run.pk}/uncertainty").json()["uncertainty"]["ER"]
        for run in (second, first)
    ]
    assert found == approx([2 * EXPANDED_T, EXPANDED_T])
