"""A report shows the same claim wherever it is read."""

import io
import json
from datetime import date
from zipfile import ZipFile

import openpyxl
import pytest

from benchmarks.libreoffice import convert, without_cached_values
from calculations.services.runs import calculate_period, unstored_run
from monitoring.services.calibrations import record_calibration
from monitoring.services.periods import save_period
from projects.services.access import COMMAND_LINE
from reports.claims import ClaimTerms, claim_of
from reports.services.drafts import set_forgone, start_report, start_restatement
from reports.services.review import STAGES
from reports.workbook import workbook
from tests.fixtures.site import DAY_T, command, logger_csv, pdf_pages
from tests.reports.test_review import restate


def first_sheet(content):
    sheet = openpyxl.load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
    return {row[0]: (row[1], *row[4:]) for row in sheet.values}


def claims_in_the_api(site, report):
    run = site.api("verifier", "get", f"periods/{report.period_id}/latest-run").json()
    answers = [
        run,
        site.api("verifier", "get", f"runs/{run['id']}").json(),
        site.api("verifier", "get", f"runs/{run['id']}/results").json(),
        site.api("verifier", "get", f"reports/{report.pk}/standing").json(),
    ]
    return [(answer["claimed"], answer["claim_steps"]) for answer in answers]


def assert_claim_everywhere(site, report, tmp_path, claimed, steps):
    pack = tmp_path / "pack.zip"
    command("export", "flare", "--from", "2024-01-01", "--to", "2024-01-01", "-o", pack)
    replayed = json.loads(command("replay", pack, "--json")[0])
    rows = first_sheet(ZipFile(pack).read("workbook.xlsx"))
    pdf = " ".join(pdf_pages(ZipFile(pack).read("report.pdf")))

    assert (replayed["claimed"], replayed["claim_steps"]) == (claimed, steps)
    assert claims_in_the_api(site, report) == [(claimed, steps)] * 4
    assert {name: rows[name][0] for name in [*steps, "claimed"]} == steps | {"claimed": claimed}
    assert f"Claimable by the calculation {steps['claimable']}.00 t" in pdf
    assert f"never below zero {claimed} t" in pdf
    assert "How the claim follows" in site.open("verifier", "report", report.pk).text
    assert f'<td class="num">{claimed}</td>' in site.open("verifier", "periods").text
    assert site.open("verifier", "period", report.period_id).context["claim"].claimed == claimed


def test_a_forgone_draft_claims_nothing_anywhere(site, tmp_path):
    report = set_forgone(COMMAND_LINE, site.report(1, 1), "Not wanted")
    assert_claim_everywhere(site, report, tmp_path, 0, {"claimable": 124, "forgone": -124})


def test_a_verified_restatement_claims_its_difference_everywhere(site, tmp_path):
    report = site.report(1, 1, signatures=3)
    site.replace_day(1, 1050)
    restatement = restate(site, report)

    assert_claim_everywhere(site, restatement, tmp_path, 7, {"claimable": 131, "restated": -124})
    (version,) = site.api("verifier", "get", f"reports/{restatement.pk}").json()["versions"]
    assert version["claimed"] == 7
    first_run = site.api("verifier", "get", f"runs/{report.submission.run_id}").json()
    assert first_run["claimed"] == 124


def test_a_new_calculation_of_a_verified_period_claims_only_what_a_restatement_would(site):
    report = site.report(1, 1, signatures=3)
    site.replace_day(1, 1050)
    calculate_period(COMMAND_LINE, report.period)
    assert claims_in_the_api(site, report)[0] == (7, {"claimable": 131, "restated": -124})


def test_taking_up_a_forgone_claim_shows_on_the_same_calculation(site):
    report = site.sign(set_forgone(COMMAND_LINE, site.report(1, 1), "Not wanted"), *STAGES)
    assert claims_in_the_api(site, report)[0][0] == 0
    restatement = set_forgone(COMMAND_LINE, start_restatement(COMMAND_LINE, report, "Wanted"), "")
    assert {claimed for claimed, _steps in claims_in_the_api(site, restatement)} == {124}


@pytest.fixture
def new_year(site):
    """One day of 124.99 t in each of two years."""
    record_calibration(COMMAND_LINE, site.meter, date(2024, 6, 1), 0, site.paper())
    site.bring(logger_csv(date(2024, 12, 31), 2))
    return date(2024, 12, 31), date(2025, 1, 1)


def test_the_report_shows_the_fraction_that_a_year_takes_over(site, new_year, tmp_path):
    report = start_report(COMMAND_LINE, save_period(COMMAND_LINE, site.project, *new_year))
    site.calculate(report)
    command("export", "flare", "--from", new_year[0], "--to", new_year[1], "-o", tmp_path / "r.pdf")

    assert "2025 124.990 0.990 125" in " ".join(pdf_pages((tmp_path / "r.pdf").read_bytes()))
    assert ">0.990<" in site.open("verifier", "report", report.pk).text


@pytest.mark.slow
def test_libreoffice_comes_to_the_same_claim_and_fraction(site, new_year, tmp_path):
    run, calculation = unstored_run(site.project, *new_year)
    cases = {
        "restated": (ClaimTerms(restated_standing_t=200, owed_t=-10.5), 38),
        "forgone": (ClaimTerms(forgone=True, restated_standing_t=200), 0),
    }
    for name, (terms, _claimed) in cases.items():
        content = workbook(calculation, claim=claim_of(run.results, run.reductions_t, terms))
        (tmp_path / f"{name}.xlsx").write_bytes(without_cached_values(content))
    convert(sorted(tmp_path.glob("*.xlsx")), "xlsx", tmp_path / "out")

    for name, (_terms, claimed) in cases.items():
        rows = first_sheet((tmp_path / "out" / f"{name}.xlsx").read_bytes())
        assert rows["claimed"][0] == claimed
        assert rows["claimable"] == (249, 124, 125)
        assert rows["carried"][1:] == pytest.approx((0, DAY_T - 124))
