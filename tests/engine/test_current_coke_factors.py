"""A million tonnes of coke, so that each g/Mg gives a tonne."""

from datetime import date

import pytest

from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from projects import methodologies
from tests.engine.cases import load_case, readings_of
from tests.engine.test_cases import REAL_CASES, assert_meets

YEAR_MS = [1_704_067_200_000], [1_735_689_600_000]


def year_2024(*arguments, **settings):
    return results_of(*arguments, **settings).years["2024"]


def results_of(tier, kinds=None, reports=None, parameters=(), rest="technology", **ovens):
    """`kinds` gives other assets' activity in kt, and `reports` the facility's emissions in t."""
    assets, channels, readings = [], [], {}
    for kind, activity in {"coke_ovens": 1000, **(kinds or {})}.items():
        options = ovens if kind == "coke_ovens" else {}
        assets.append(pinned.Asset(key=kind, kind=kind, options=options))
        channels.append(
            pinned.Channel(key=kind, asset=kind, input="activity", unit="kt", reading="amount")
        )
        readings[kind] = readings_of(*YEAR_MS, [activity])
    for key, tonnes in (reports or {}).items():
        channels.append(
            pinned.Channel(
                key=key,
                asset="facility",
                input="emission",
                unit="t",
                reading="amount",
                pollutant=key,
            )
        )
        readings[key] = readings_of(*YEAR_MS, [tonnes])
    inputs = pinned.Inputs(
        methodology_text=methodologies.get("emep-1b1b-2026").text,
        time_zone="UTC",
        first_day=date(2024, 1, 1),
        last_day=date(2024, 12, 31),
        options={"tier": tier, "extrapolate_with": rest},
        assets=tuple(assets),
        channels=tuple(channels),
        parameters=parameters,
    )
    return calculate(inputs, readings).results


def assert_has(figures, expected):
    for name, value in expected.items():
        wanted = pytest.approx(value, rel=1e-9) if isinstance(value, int | float) else value
        assert figures.get(name) == wanted, name


@pytest.mark.skipif(not REAL_CASES.exists(), reason="The region's figures are not at hand.")
def test_a_regions_reported_figures_are_met():
    assert_meets(*load_case("real-brussels-coke", REAL_CASES))


def test_tier_1_with_charcoal_and_biochar():
    expected = {
        "E[CO]": 460 + 2200 + 108,
        "E_low[CO]": 103 + 1060 + 38,
        "E[NOx]": 0.9 + 0.7 + 0.8,
        "E[TSP]": 347,
        "E[BC]": 0.49 * 61,
        "E_high[BC]": 0.74 * 61,
        "E[PAH4]": 0.53,
        "E_high[PAH4]": 24.6,
        "E[PCDD_F]": 3e-6,
        "E[HCB]": "NE",
    }
    assert_has(year_2024(1, {"charcoal": 10, "biochar": 2}, quenching="clean_tall_poor"), expected)


def test_tier_2_abates_only_tsp_and_falls_back_on_tier_1():
    figures = year_2024(
        2, {"smokeless_fuel": 100}, quenching="dirty_normal_proper", pushing="shed_and_filter"
    )
    expected = {
        "E[TSP]": 1.7 + 1.8 + 7.7 + 22 * 0.1 + 314 * 0.83 + 8,
        "E_low[TSP]": 0.3 + 0.5 + 1.9 + 10 * 0.1 + 63 * 0.83 + 2,
        "E[PM2.5]": 70.9,
        "E[BC]": 0.49 * 70.9,
        "E[SOx]": 50.8 + 250,
        "E[Zn]": 0.22,
        "E[PAH4]": 0.53,
        "E[PCB]": "NE",
    }
    assert_has(figures, expected)


def test_an_own_factor_replaces_the_sum_of_the_processes():
    own = pinned.Parameter(symbol="EF_coke", pollutant="PM2.5", value=40, unit="g/Mg")
    assert_has(year_2024(2, parameters=(own,)), {"E[PM2.5]": 40, "E[BC]": 19.6, "E[PM10]": 157.5})


def test_tier_3_extrapolates_with_tier_2_and_derives_from_its_own_figures():
    figures = year_2024(3, {"facility": 400}, {"PM2.5": 20, "BaP": 0.1})
    expected = {
        "EF_implied[PM2.5]": 50,
        "E[PM2.5]": 20 + 0.6 * 70.9,
        "E[BC]": 0.49 * (20 + 0.6 * 70.9),
        "E[PAH4]": 0.1 + 0.6 * 0.16 + 0.37,
        "E[TSP]": 355.2,
        "E[HCB]": "NE",
        "E_low[BC]": None,
    }
    assert_has(figures, expected)


def test_a_report_of_black_carbon_is_not_ignored():
    assert_has(year_2024(3, {"facility": 400}, {"BC": 12}), {"E[BC]": 12 + 0.6 * 0.49 * 70.9})


def test_reported_black_carbon_and_pahs_are_extrapolated_with_tier_1_where_that_is_chosen():
    figures = year_2024(3, {"facility": 950}, {"BC": 19, "PAH4": 0.95}, rest="tier1")
    assert_has(figures, {"E[BC]": 19 + 0.05 * 0.49 * 61, "E[PAH4]": 0.95 + 0.05 * 0.53})


@pytest.mark.parametrize("pollutant", ["BC", "PAH4"])
@pytest.mark.parametrize(("tier", "of_coke"), [(1, "EF_tier1"), (2, "EF_coke"), (3, "EF_coke")])
def test_an_own_factor_of_a_derived_pollutant_must_cover_the_coke(pollutant, tier, of_coke):
    def blocks(*symbols):
        own = [
            pinned.Parameter(symbol=s, pollutant=pollutant, value=1, unit="g/Mg") for s in symbols
        ]
        return results_of(tier, {"charcoal": 10}, parameters=tuple(own)).blocked

    assert blocks("EF_charcoal")
    assert not blocks("EF_charcoal", of_coke) and not blocks()


def test_a_facilitys_report_of_black_carbon_needs_no_own_factor():
    assert not results_of(3, {"facility": 400}, {"BC": 12}).blocked
