"""Parameters that are impossible, unusual, replaced, stale or at odds with each other."""

from datetime import date

import pytest
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine.fingerprint import NEWEST_RULE, fingerprint
from calculations.engine.results import Cure
from projects import methodologies
from projects.methodologies.parameter_ranges import possible_range, usual_range
from tests.engine.plants import PER_NM3_T, LngPlant, Mine, SmallPlant, days, wavy

OF_PARAMETERS = (
    "impossible_parameter",
    "unusual_parameter",
    "default_overridden",
    "parameters_disagree",
)
DAY_T = 24_000 * PER_NM3_T


def raised(plant):
    return [check.code for check in plant.checks(*OF_PARAMETERS)]


@pytest.mark.parametrize(
    ("symbol", "value", "unit", "code"),
    [
        ("GWP_CH4", 19.9, "t/t", "impossible_parameter"),
        ("GWP_CH4", 20, "t/t", "unusual_parameter"),
        ("GWP_CH4", 21, "t/t", None),
        ("GWP_CH4", 25, "t/t", "default_overridden"),
        ("GWP_CH4", 90, "t/t", "default_overridden"),
        ("GWP_CH4", 90.1, "t/t", "impossible_parameter"),
        # 10 % either side of 0.717 is 0.6453 and 0.7887.
        ("rho_CH4", 0.6452, "kg/Nm3", "impossible_parameter"),
        ("rho_CH4", 0.6453, "kg/Nm3", "unusual_parameter"),
        ("rho_CH4", 0.716, "kg/Nm3", None),
        ("rho_CH4", 0.000717, "t/Nm3", None),
        ("rho_CH4", 0.7887, "kg/Nm3", "default_overridden"),
        ("rho_CH4", 0.7888, "kg/Nm3", "impossible_parameter"),
        # Less CO2 from each tonne raises the claim, and more lowers it.
        ("CEF_CH4", 2.74, "t/t", "default_overridden"),
        ("CEF_CH4", 2.76, "t/t", None),
        ("T_low", 399, "degC", "impossible_parameter"),
        ("T_low", 400, "degC", "unusual_parameter"),  # the flame is hotter either way
        ("T_low", 850, "degC", None),
        ("T_low", 851, "degC", "unusual_parameter parameters_disagree"),
        ("Eff_FL_mid", 99.5, "%", None),
        ("Eff_FL_high", 89, "%", "parameters_disagree"),
    ],
)
def test_a_mines_parameter_on_both_sides_of_its_limits(symbol, value, unit, code):
    results = Mine().parameter(symbol, value, unit).results()
    found = {check.code for check in results.checks if check.code in OF_PARAMETERS}
    assert found == set((code or "").split())
    blocks = bool(found & {"impossible_parameter", "parameters_disagree"})
    assert (results.claimable == 0) == blocks


def test_version_1_asks_nothing_of_the_same_values():
    plant = Mine(version="1").parameter("GWP_CH4", 2100, "t/t")
    assert raised(plant) == []
    assert plant.results().claimable == int(24_000 * 0.4 * 0.000717 * 0.995 * 2097.25)


def test_an_impossible_value_names_the_likely_unit_its_tonnes_and_its_cure():
    (check,) = Mine().parameter("rho_CH4", 0.717, "t/Nm3").checks(*OF_PARAMETERS)
    assert "0.6453 to 0.7887 kg/Nm³" in check.message
    assert "0.717 kg/Nm³ meant?" in check.message
    assert check.tonnes == pytest.approx(999 * DAY_T)
    assert check.cures == (Cure("parameter", "rho_CH4"),)


def test_a_replaced_value_puts_what_it_gains_at_stake():
    (check,) = Mine(days=2).parameter("GWP_CH4", 28, "t/t", days=days(2)).checks(*OF_PARAMETERS)
    assert check.tonnes == pytest.approx(24_000 * 0.4 * 0.000717 * 0.995 * 7)
    assert len(check.spans) == 1 and check.spans[0][1] - check.spans[0][0] == 86_400_000


def test_an_assets_value_is_held_against_the_default_and_not_the_sites():
    plant = (
        Mine()
        .parameter("Eff_FL_high", 99.9, "%")
        .parameter("Eff_FL_high", 99.7, "%", asset="flare")
    )
    (check,) = plant.checks(*OF_PARAMETERS)
    assert (check.code, check.asset) == ("default_overridden", "flare")


def test_a_value_that_nothing_uses_is_not_judged():
    assert raised(Mine().parameter("Eff_COAL", 9, "%").parameter("p_design", 106, "mbar")) == []


@pytest.mark.parametrize(
    ("percent", "codes"), [(39.9, ["impossible_parameter"]), (40, ["unusual_parameter"]), (55, [])]
)
def test_a_former_boilers_efficiency(percent, codes):
    plant = Mine().asset("vah", "air_heater").flow(500, key="vah_flow", asset="vah")
    plant.parameter("EF_HEAT", 0.33, "t/MWh").parameter("Eff_VAH", 97, "%")
    assert raised(plant.parameter("Eff_COAL", percent, "%", asset="vah")) == codes


def test_an_impossible_density_does_not_also_fail_the_engines_balance():
    plant = Mine().engine().parameter("rho_CH4", 0.0717, "kg/Nm3")
    found = plant.checks(*OF_PARAMETERS, "energy_balance", "efficiency_out_of_band")
    assert [check.code for check in found] == ["impossible_parameter"]


@pytest.mark.parametrize(
    ("factor", "codes"), [(0, ["unusual_parameter"]), (0.099, ["unusual_parameter"]), (0.1, [])]
)
def test_a_tools_fallback_may_be_replaced_within_its_range(factor, codes):
    assert raised(LngPlant().parameter("EF_EL", factor, "t/MWh")) == codes


@pytest.mark.parametrize(("ncv", "codes"), [(25.9, ["unusual_parameter"]), (26, []), (43, [])])
def test_a_tables_default_sets_the_usual_range(ncv, codes):
    """Diesel's default is 43.3 GJ/t, and 60 % of that is 25.98."""
    assert raised(LngPlant().parameter("NCV", ncv, "GJ/t", asset="trucks")) == codes


@pytest.mark.parametrize(
    ("fuel", "codes"), [("diesel", ["unusual_parameter"]), ("natural_gas", [])]
)
def test_each_fuel_has_its_own_usual_density(fuel, codes):
    plant = LngPlant().asset("trucks", "fuel_use", fuel=fuel).daily("fuel", "m3", 1, asset="trucks")
    assert raised(plant.parameter("density", 0.84, "kg/m3")) == codes


def test_a_lower_leak_factor_than_the_tables_is_a_replaced_value():
    plant = LngPlant().asset("valves", "pipeline_equipment", type="valves").daily("hours", "h", 24)
    plant.parameter("count", 100, "1").parameter("EF_equipment", 0.0035, "kg/h")
    (check,) = plant.checks(*OF_PARAMETERS)
    assert check.code == "default_overridden"
    assert check.tonnes == pytest.approx(25 * 0.4 * 100 * 0.001 * 240 / 1000)


def with_baseline(plant, symbol, by_year):
    plant.parameters = [
        replace(each, by_year=by_year) if each.symbol == symbol else each
        for each in plant.parameters
    ]
    return plant


@pytest.mark.parametrize(("flared", "codes"), [(5.2e8, []), (5.21e8, ["parameters_disagree"])])
def test_no_more_gas_was_flared_in_any_baseline_year_than_generated(flared, codes):
    by_year = {2021: 4e8, 2022: flared, 2023: 4e8}
    assert raised(with_baseline(LngPlant(), "Q_COG_BL", by_year)) == codes


@pytest.mark.parametrize(
    ("years", "starts", "words"),
    [
        ((2021, 2022, 2023), date(2024, 1, 1), None),
        ((2020, 2022, 2023), date(2024, 1, 1), "must follow each other"),
        ((2021, 2022, 2023), date(2023, 12, 31), "must end before the crediting period"),
        ((2022, 2023, 2024), None, "must end before the crediting period"),
    ],
)
def test_baseline_years_are_one_item_for_all_their_parameters(years, starts, words):
    plant = LngPlant(crediting_starts=starts)
    for each in list(plant.parameters):
        with_baseline(plant, each.symbol, dict.fromkeys(years, each.by_year[2021]))
    found = plant.checks(*OF_PARAMETERS)
    assert [(c.severity, words in c.message) for c in found] == [("blocking", True)] * bool(words)


@pytest.mark.parametrize(("feed", "codes"), [(1.2e8, []), (1.21e8, ["unusual_parameter"])])
def test_the_baselines_carbon_feed_is_a_small_part_of_its_gas(feed, codes):
    plant = LngPlant(options={"carbon_feeding": True}).daily("carbon_feed", "Nm3", 40_000)
    plant.parameter("Q_CO2_BL", None, "Nm3", by_year=dict.fromkeys((2021, 2022, 2023), feed))
    assert raised(plant) == codes


@pytest.mark.parametrize(
    ("factor", "codes"),
    [(21.9, ["unusual_parameter"]), (22, []), (550, []), (551, ["unusual_parameter"])],
)
def test_an_inventorys_own_factor_against_the_guidebooks_110_g(factor, codes):
    plant = SmallPlant("emep-1b1b-2009", days=366).asset("ovens", "coke_ovens")
    plant.channel("coke", "activity", "kt", "amount", 900, minutes=366 * 1440, asset="ovens")
    assert raised(plant.parameter("EF_tier1", factor, "g/Mg", pollutant="TSP")) == codes


def analysed(first_day, nmhc=0.5, count=2):
    plant = Mine(days=count).methane(wavy(40, 96 * count))
    return plant.parameter("PC_NMHC", nmhc, "%", days=pinned.Days(first=first_day))


@pytest.mark.parametrize(
    ("first_day", "overdue_days"),
    [(date(2023, 1, 3), 0), (date(2023, 1, 2), 1), (date(2009, 1, 1), 2), (None, 2)],
)
def test_an_analysis_is_good_for_12_months_from_its_first_day(first_day, overdue_days):
    found = analysed(first_day).checks("lab_analysis_missing")
    assert sum(end - start for c in found for start, end in c.spans) == overdue_days * 86_400_000


def test_a_stale_analysis_still_applies_and_is_one_item():
    since = pinned.Days(first=date(2020, 1, 1))
    plant = Mine().parameter("PC_NMHC", 2, "%", days=since).parameter("PC_CH4", 20, "%", days=since)
    plant.parameter("CEF_NMHC", 3, "t/t", days=since)
    (check,) = plant.checks("lab_analysis_missing")
    assert len(check.cures) == 3
    assert plant.results().total["ER"] == pytest.approx(DAY_T * (18.25 - 0.3) / 18.25)


def test_an_old_methane_share_does_not_matter_below_the_threshold():
    plant = analysed(date(2023, 6, 1)).parameter("PC_CH4", 20, "%")
    assert plant.checks("lab_analysis_missing") == []


@pytest.mark.parametrize(("methane", "codes"), [(95, []), (95.1, ["parameters_disagree"])])
def test_the_analysed_shares_add_up_to_100_percent_at_most(methane, codes):
    plant = analysed(date(2023, 6, 1), nmhc=5).parameter("PC_CH4", methane, "%")
    assert raised(plant.parameter("CEF_NMHC", 3, "t/t")) == codes


def test_the_day_of_an_analysis_is_part_of_the_fingerprint():
    plants = [analysed(day) for day in (None, date(2022, 6, 1), date(2023, 6, 1))]
    pinned_inputs = [replace(each.pinned(), fingerprint_rule=NEWEST_RULE) for each in plants]
    assert len({fingerprint(each, plants[0].readings) for each in pinned_inputs}) == 3


@pytest.mark.parametrize("key", ["acm0008-ji0077", "am0115", "emep-1b1b-2009"])
def test_every_parameter_has_both_ranges_and_every_default_is_usual(key):
    methodology = methodologies.get(key, "2")
    for parameter in methodology.parameters.values():
        assert possible_range(parameter), parameter.symbol
        assert parameter.usual or parameter.usual_times_default, parameter.symbol
        defaults = [parameter.default]
        if table := methodology.tables.get(parameter.table):
            defaults = [table.cell(row, parameter.column) for row in table.rows]
        for default in (each for each in defaults if isinstance(each, float) and each):
            assert usual_range(parameter, default).holds(default), parameter.symbol
            assert possible_range(parameter).holds(default), parameter.symbol
