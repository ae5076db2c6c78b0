import csv
import math
from datetime import date, timedelta

import pytest
import yaml
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.services.pinning import calculate_days
from calculations.services.runs import calculate_period
from monitoring.folders.loading import load_folder
from monitoring.models.channels import Channel
from monitoring.services.parameter_cover import parameter_covers
from monitoring.services.periods import save_period
from projects import finance
from projects.models import Asset, CreditingPeriod, Project
from projects.services.access import COMMAND_LINE
from projects.services.investment import ITEMS
from projects.services.plan import retained_until
from projects.services.renewal import value_on
from reports.services.drafts import start_report
from reports.services.standing import standing_of
from tests.engine.cases import FOLDER
from tests.fixtures.people import api_for, make_project, staff
from tests.fixtures.site import command


def loaded(name):
    project, _ = load_folder(COMMAND_LINE, FOLDER / name)
    team = staff(project)

    def api(method, route, body=None, role="project_manager", **options):
        return getattr(api_for(getattr(team, role)), method)(
            f"/api/v1/projects/{name}/{route}", body, **options
        )

    return project, api


def paper():
    return SimpleUploadedFile("paper.pdf", b"paper")


def test_the_parameter_page_shows_the_days_that_lack_a_value_and_overlaps_are_refused(site):
    site.api(
        "project_manager",
        "post",
        "assets",
        {"kind": "cogeneration", "key": "chp", "service_from_1": "2024-01-01"},
    )
    value = {
        "symbol": "EF_ELEC",
        "value": "1,06",
        "source": "Grid",
        "first_day": "2024-01-01",
        "last_day": "2024-12-31",
    }
    assert site.api("project_manager", "post", "parameters", value).json()["value"] == 1.06
    assert (
        "already has a value"
        in site.api("project_manager", "post", "parameters", value).json()["detail"][0]
    )
    lacking = {each.symbol: each.lacking for each in parameter_covers(site.project) if each.lacking}
    assert lacking["EF_ELEC"] == [(date(2025, 1, 1), date(2039, 12, 31))]
    assert "1 Jan 2025 – 31 Dec 2039" in site.open("verifier", "parameters").text


def test_two_people_editing_one_record_get_a_conflict(site):
    asset = Asset.objects.get()
    fields = {"kind": "flare", "key": "flare", "revision": asset.revision}
    site.post("project_manager", "asset-edit", asset.pk, name="First", **fields)
    second = site.post("project_manager", "asset-edit", asset.pk, name="Second", **fields)
    assert (second.status_code, 'value="Second"' in second.text) == (409, True)
    assert Asset.objects.get().name == "First"


def test_retention_is_shown(site):
    api_for(site.team.project_manager).patch(
        "/api/v1/projects/flare/", {"end_of_operation": "2035-06-30"}
    )
    assert "Until 30 Jun 2040" in site.open("verifier", "project-details").text
    assert retained_until(make_project("lng", "am0115")) == date(2032, 12, 31)


def test_the_boards_approval_lifts_a_ratio_breach(db):
    project, api = loaded("lng-ratio-breach")
    days = date(2016, 1, 1), date(2016, 2, 29)
    assert calculate_days(project, *days).results.claimable == 0
    approval = {
        "code": "ratio_out_of_range",
        "first_day": days[0],
        "last_day": days[1],
        "reference": "EB 99",
        "evidence": paper(),
    }
    assert api("post", "approvals/", approval, format="multipart").status_code == 201
    results = calculate_days(project, *days).results
    assert results.claimable == math.floor(results.total["ER"]) > 0


def test_a_renewal_confirms_the_baseline_and_takes_the_new_gwp(db):
    project, api = loaded("lng-case-1")
    start = CreditingPeriod.objects.get().last_day + timedelta(1)
    renewal = {
        "first_day": start,
        "last_day": start + timedelta(999),
        "statement": "Assessed",
        "GWP_CH4": 28,
    }
    refused = api(
        "post",
        "renewals/",
        renewal | {"confirmed": ["gwp"], "evidence": paper()},
        format="multipart",
    )
    assert "Confirm this too" in refused.json()["confirmed"][0]
    api(
        "post",
        "renewals/",
        renewal | {"confirmed": ["gwp", "baseline"], "evidence": paper()},
        format="multipart",
    )
    assert (
        value_on(project, "GWP_CH4", start - timedelta(1)),
        value_on(project, "GWP_CH4", start),
    ) == (25, 28)


def test_an_lng_report_needs_its_eligibility_record(db):
    project, _ = loaded("lng-case-1")
    period = save_period(COMMAND_LINE, project, date(2016, 1, 1), date(2016, 1, 31))
    calculate_period(COMMAND_LINE, period)
    assert "eligibility_open" in {
        each.code for each in standing_of(start_report(COMMAND_LINE, period)).obstacles
    }


def test_the_investment_analysis(db):
    _, api = loaded("lng-case-1")
    terms = {
        "currency": "CNY",
        "first_year": 2015,
        "benchmark_percent": 25,
        "credit_price": 2,
        "source": "Study",
    }
    cells = {f"{item}_{n}": 0 for item in ITEMS for n in (1, 2)} | {
        "investment_1": 100,
        "revenue_2": 150,
        "operating_cost_2": 40,
        "credits_t_2": 10,
    }
    assert (
        "lacks its figure"
        in api("post", "investment-analysis/", terms | cells | {"taxes_2": None}).json()["taxes_2"][
            0
        ]
    )
    found = api("post", "investment-analysis/", terms | cells).json()["appraisal"]
    assert found["without_credits"] == pytest.approx({"npv": -12, "irr_percent": 10})
    assert found["with_credits"] == pytest.approx({"npv": 4, "irr_percent": 30})
    assert found["sensitivity"]["Revenue"]["higher"]["irr_percent"] == pytest.approx(25)
    assert finance.outcome([-100, 230, -132], 5).irr_percent is None  # both 10 % and 20 %


@pytest.mark.parametrize(
    ("answers", "tier"),
    [
        ({"facility_data": "yes"}, 3),
        (dict.fromkeys(("facility_data", "technology_data", "key_category", "abatement"), "no"), 1),
    ],
)
def test_the_questions_lead_to_a_tier(db, answers, tier):
    _, api = loaded("coke-tier-2")
    api("post", "tier/", answers)
    assert Project.objects.get().options["tier"] == tier


def test_the_nfr_row_has_reporting_units_notation_keys_and_own_factors(db):
    project, api = loaded("coke-tier-1")
    api(
        "post",
        "parameters/",
        {"symbol": "EF_tier1", "pollutant": "Pb", "value": 0.38, "source": "2019 edition"},
    )
    calculate_period(
        COMMAND_LINE, save_period(COMMAND_LINE, project, date(1990, 1, 1), date(1990, 12, 31))
    )
    (row,) = csv.DictReader(
        api("get", "periods/nfr/", {"as": "csv"}).getvalue().decode("utf-8-sig").splitlines()
    )
    assert float(row["NMVOC [kt]"]) == pytest.approx(17.58e6 * 17 / 1e9)
    assert float(row["Pb [t]"]) == pytest.approx(17.58 * 0.38)
    assert (row["NFR code"], row["NOx [kt]"], row["HCB [kg]"]) == ("1B1b", "NE", "NA")
    assert "1.A.1.c" in row["Notes"] and "EF_tier1 Pb" in row["Notes"]


def test_a_facility_by_process_with_the_users_factors(db):
    project, api = loaded("coke-tier-3")
    api("post", "channels/add-facility/", {"key": "east"})
    process = api(
        "post", "assets/", {"kind": "process", "key": "ovens", "option_facility": "east"}
    ).json()["id"]
    channel = api(
        "post", "channels/", {"input": "activity", "asset": process, "key": "pushed", "unit": "t"}
    ).json()["id"]
    api(
        "post",
        "parameters/",
        {
            "symbol": "EF_process",
            "asset": process,
            "pollutant": "Hg",
            "value": 0.02,
            "source": "Stack test",
        },
    )
    cells = {
        f"cell_{pk}_2011": 500_000 for pk in (channel, Channel.objects.get(key="east_activity").pk)
    }
    assert (
        api("post", "journal/figures/", {"year": 2011, **cells}, role="operator").status_code == 200
    )
    figures = calculate_days(project, date(2011, 1, 1), date(2011, 12, 31)).results.years["2011"]
    assert (figures["EF_implied[Hg]"], figures["E[Hg]"]) == pytest.approx((0.02, 0.1))


def test_the_api_describes_itself_without_a_warning(db, tmp_path):
    command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    paths = yaml.safe_load((tmp_path / "schema.yml").read_text())["paths"]
    signing = paths["/api/v1/projects/{project}/reports/{id}/submit/"]["post"]["requestBody"]
    fields = signing["content"]["application/json"]["schema"]["properties"]
    assert {"password", "fingerprint"} <= set(fields)
