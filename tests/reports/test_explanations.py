"""An explanation covers the events and sizes that it was written for, from the page to the pack."""

from datetime import date
from zipfile import ZipFile

import msgspec
import pytest

from calculations.engine.storage import dump
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from calculations.services.check_texts import CheckWriter
from calculations.services.explanations import explain, unexplained_checks
from calculations.services.runs import calculate_period
from monitoring.services.channels import save_channel
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.change import changing
from projects.services.parameters import save_parameter
from reports.services.drafts import start_report
from reports.services.review import STAGES
from tests.fixtures.site import DAY_T, FLARE, FlareSite, command, pdf_pages

# 500 Nm3/h of 40 % methane bring 0.1434 t × 13.899 MWh/t = 1.993 MW, of which 960 kW are 48 %.
GAS_NM3_H, POWER_KW = 500, 960


def cool_the_flare(site, hour):
    rows = [f"2024-01-01 {hour:02}:{minute:02},{300 + minute}" for minute in (0, 15, 30, 45)]
    site.bring("\n".join(["time,flame", *rows]), on_conflict="replace", reason="Corrected")


def calculated(period, code):
    run = calculate_period(COMMAND_LINE, period)
    (check,) = [each for each in run.results.checks if each.code == code]
    return run, check


def shown(site, run, code):
    items = site.api("verifier", "get", f"runs/{run.pk}/checks").json()
    return next(item for item in items if item["code"] == code)


def reasons(explanations):
    return [each["reason"] for each in explanations]


def explain_now(site, run, check, reason, **more):
    explain(site.team.plant_manager, run, [check.key], reason, **more)


def explain_as_first_released(site, run, check, reason):
    """That release kept a check's text, spans and tonnes, and did not record the run."""
    added = ("what", "cause", "advice", "size", "events", "topic", "parts", "tonnes_estimated")
    results = msgspec.json.decode(dump(run.results))
    for each in results["checks"]:
        each["tonnes"] = None if each["tonnes_estimated"] else each["tonnes"]
        for field in added:
            del each[field]
    old = Run.objects.get(pk=run.pk)
    old.pk, old.stored_results = None, msgspec.json.encode(results).decode()
    old._state.adding = True
    with changing(COMMAND_LINE, site.project) as change:
        change.add(old)
        facts = {"check_key": check.key, "check_message": check.message, "reason": reason}
        change.add(Explanation(period=run.period, **facts))


either_release = pytest.mark.parametrize("write", [explain_now, explain_as_first_released])


@pytest.fixture
def site(db, tmp_path, monkeypatch):
    """Under version 1, where an efficiency of 48,000 % does not block."""
    monkeypatch.setattr("tests.fixtures.site.FLARE", f'methodology_version = "1"\n{FLARE}')
    return FlareSite(tmp_path / "flare")


@pytest.fixture
def engine(site):
    """Returns the channel of its power."""
    asset = save_asset(
        COMMAND_LINE, site.project, {"key": "chp", "kind": "cogeneration", "name": "Engine A"}
    )
    for symbol in ("EF_ELEC", "CEF_ELEC"):
        factor = {"symbol": symbol, "value": 0.9, "unit": "t/MWh", "source": "Plan"}
        save_parameter(COMMAND_LINE, site.project, factor)
    own = {"asset": asset, "reading": "rate", "other_source": "Invoices"}
    site.add_channel("chp_gas", input="normal_flow", unit="Nm3/h", **own)
    power = site.add_channel("chp_kw", input="power", unit="kW", **own)
    rows = [
        f"2024-01-01 {n // 4:02}:{n % 4 * 15:02},{GAS_NM3_H + (-1) ** n},{POWER_KW + (-1) ** n}"
        for n in range(96)
    ]
    site.bring("\n".join(["time,chp_gas,chp_kw", *rows]))
    return power


def set_power(site, value):
    rows = [f"2024-01-01 {n // 4:02}:{n % 4 * 15:02},{value + (-1) ** n}" for n in range(96)]
    site.bring("\n".join(["time,chp_kw", *rows]), on_conflict="replace", reason="Corrected")


@either_release
def test_one_written_for_48_percent_does_not_stand_at_48_000(site, engine, write):
    period, code = site.period(1, 1), "efficiency_out_of_band"
    write(site, *calculated(period, code), "A new engine")

    set_power(site, POWER_KW * 1.02)
    assert shown(site, calculated(period, code)[0], code)["explained"]

    set_power(site, POWER_KW * 1000)
    run, check = calculated(period, code)
    item = shown(site, run, code)
    assert check in unexplained_checks(run)
    assert (item["explained"], item["explanations"]) == (False, [])
    assert reasons(item["earlier_explanations"]) == ["A new engine"]
    assert "48.17 %" in item["earlier_explanations"][0]["written_for"]
    assert "factor of about 1,000" in item["cause"]
    assert "A new engine" in site.open("plant_manager", "checks", period.pk).text

    set_power(site, POWER_KW)
    assert shown(site, calculated(period, code)[0], code)["explained"]


@either_release
def test_a_third_cold_spell_is_all_that_reopens(site, write):
    period = site.period(1, 1)
    cool_the_flare(site, 2)
    cool_the_flare(site, 8)
    write(site, *calculated(period, "cold_flare"), "Two storms")

    cool_the_flare(site, 14)
    run, check = calculated(period, "cold_flare")
    item = shown(site, run, "cold_flare")
    assert unexplained_checks(run) == [check]
    assert reasons(item["explanations"]) == ["Two storms"]
    assert item["open_spans"] == [["2024-01-01T14:00:00Z", "2024-01-01T15:00:00Z"]]
    page = site.open("plant_manager", "check", run.pk, check.key).text
    assert ("Two storms" in page, "Partly explained" in page) == (True, True)

    explain_now(site, run, check, "A stuck valve")
    assert reasons(shown(site, run, "cold_flare")["explanations"]) == [
        "Two storms",
        "A stuck valve",
    ]
    explain_now(site, run, check, "All three were storms")
    assert reasons(shown(site, run, "cold_flare")["explanations"]) == ["All three were storms"]


def test_words_written_before_a_new_calculation_cover_only_what_their_writer_saw(site, engine):
    period, code = site.period(1, 1), "efficiency_out_of_band"
    seen, check = calculated(period, code)
    set_power(site, POWER_KW * 1000)
    run, now = calculated(period, code)
    site.post("plant_manager", "checks", period.pk, checks=check.key, run=seen.pk, reason="New")
    assert Explanation.objects.get().run == seen
    assert now.key == check.key and now in unexplained_checks(run)


@pytest.mark.slow
def test_a_report_prints_and_packs_every_explanation_that_it_was_signed_with(site, tmp_path):
    period = site.period(1, 1)
    cool_the_flare(site, 2)
    explain_now(
        site, *calculated(period, "cold_flare"), "A storm", evidence=site.paper("storm.txt")
    )
    cool_the_flare(site, 14)
    run, check = calculated(period, "cold_flare")
    explain_now(site, run, check, "A stuck valve")
    report = site.sign(start_report(site.team.plant_manager, period), STAGES[0])
    explain_now(site, run, check, "Written after signing")
    site.sign(report, STAGES[1])

    day = date(2024, 1, 1)
    command("export", "flare", "--from", day, "--to", day, "-o", tmp_path / "pack.zip")
    pack = ZipFile(tmp_path / "pack.zip")
    text = " ".join(pdf_pages(pack.read("report.pdf")))
    assert "A storm" in text and "A stuck valve" in text
    assert "Written after signing" not in text
    assert any(name.endswith("storm.txt") for name in pack.namelist())


def test_a_check_names_its_channels_and_links_each_role_to_its_cure(site, engine):
    flare = site.channel("flow").asset
    save_asset(COMMAND_LINE, site.project, {"name": "North flare"}, flare)
    save_channel(COMMAND_LINE, site.project, {"plausible_high": 2}, site.channel("flow"))
    run, check = calculated(site.period(1, 1), "out_of_range")

    item = shown(site, run, "out_of_range")
    assert item["what"].startswith("North flare gas flow")
    assert "was outside its plausible range" in item["what"]
    assert "factor of about 1,000" in item["cause"]
    assert item["tonnes"] == pytest.approx(DAY_T)  # the flare's, without the engine's
    assert run.reductions_t > DAY_T + 50

    def page(role):
        return site.open(role, "check", run.pk, check.key).text

    edit = site.project.url("channel-edit", site.channel("flow").pk)
    assert edit in page("project_manager") and edit not in page("plant_manager")
    assert site.project.url("substitution-add") in page("plant_manager")


def test_a_check_of_version_1_is_shown_with_its_cause_and_without_the_instruction(site, engine):
    run, check = calculated(site.period(1, 1), "efficiency_out_of_band")
    assert "Check its gas" in check.message

    text = CheckWriter(run.inputs, run.methodology).text_of(check)
    assert text.what.startswith("In 2024-01, Engine A turned 48.17 %")
    assert ("Check its gas" in text.what, "Check its gas" in text.advice) == (False, True)
    assert "meter may read wrong" in text.cause
