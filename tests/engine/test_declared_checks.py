"""The checks that the LNG and inventory methodologies declare, on both sides of their limits."""

from datetime import date

import numpy as np
import pytest
from msgspec.structs import replace

from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Waiver
from tests.engine.cases import readings_of
from tests.engine.plants import LngPlant, SmallPlant, at, days

NAN = np.nan
NEW_YEARS = [at(24 * day) for day in (0, 366, 731)]


def codes(plant, *wanted):
    return [check.code for check in plant.checks(*wanted)]


@pytest.mark.parametrize(
    ("coke", "expected"),
    [
        (3239, []),
        (3241, ["ratio_near_limit"]),
        (3299, ["ratio_near_limit"]),
        (3301, ["ratio_out_of_range"]),
        (2761, []),
        (2701, ["ratio_near_limit"]),
        (2699, ["ratio_out_of_range"]),
    ],
)
def test_a_ratio_warns_beyond_8_percent_of_its_baseline_and_blocks_beyond_10(coke, expected):
    plant = LngPlant().daily("coke", "t", coke)  # 3,000 t a day is the baseline's ratio
    assert codes(plant, "ratio_near_limit", "ratio_out_of_range") == expected


@pytest.mark.parametrize(("last", "severity"), [(10, "warning"), (9, "blocking")])
def test_an_approval_lifts_a_block_only_if_it_covers_all_its_days(last, severity):
    approval = Waiver(code="ratio_out_of_range", days=days(1, last))
    (check,) = LngPlant(waivers=(approval,)).daily("coke", "t", 3400).checks("ratio_out_of_range")
    assert (check.severity, check.waived) == (severity, severity == "warning")


@pytest.mark.parametrize(
    ("sold", "bought", "expected"),
    [
        (203.9, 815_000, []),
        (204.1, 800_000, ["cross_check_failed"]),
        (195.9, 800_000, ["cross_check_failed"]),
        (200, 817_000, ["cross_check_failed"]),
        (200, None, ["cross_check_missing"]),
    ],
)
def test_the_meters_must_agree_with_the_records_within_2_percent(sold, bought, expected):
    plant = LngPlant().daily("lng_sold", "t", sold)
    if bought:
        plant.daily("cog_purchased", "Nm3", bought)
    assert codes(plant, "cross_check_failed", "cross_check_missing") == expected


@pytest.mark.parametrize(("largest", "warns"), [(4e8, False), (4.01e8, True)])
def test_one_baseline_year_may_be_four_times_the_next(largest, warns):
    plant = LngPlant()
    plant.parameters[0] = replace(
        plant.parameters[0], by_year={2021: 9e7, 2022: largest, 2023: 1e8}
    )
    said = [check.message for check in plant.checks("unusual_parameter")]
    assert ["Q_COG_BL" in message and "for 2022" in message for message in said] == [True] * warns


class Country(SmallPlant):
    """It makes 1,000 kt of coke a year. The guidebook has 110 g of dust a tonne, from 50 to 200."""

    def __init__(self, coke=(1000,), **options):
        last_day = date(2023 + len(coke), 12, 31)
        super().__init__("emep-1b1b-2009", last_day=last_day, options={"tier": 3} | options)
        self.asset("ovens", "coke_ovens").yearly("ovens", "activity", "kt", coke)

    def yearly(self, asset, input, unit, values, **more):
        key, count = f"{asset}_{input}", len(values)
        self.channel(key, input, unit, "amount", [0], asset=asset, **more)
        self.readings[key] = readings_of(NEW_YEARS[:count], NEW_YEARS[1 : count + 1], values)
        return self

    def facility(self, key, coke_kt, dust_t):
        self.asset(key, "facility").yearly(key, "activity", "kt", [coke_kt])
        return self.yearly(key, "emission", "t", [dust_t], pollutant="TSP")

    def dust_t(self):
        return self.results().years["2024"]["E[TSP]"]


@pytest.mark.parametrize(
    ("tier", "key_category", "warns"), [(1, True, True), (2, True, False), (1, False, False)]
)
def test_a_key_category_needs_more_than_tier_1(tier, key_category, warns):
    assert bool(Country(tier=tier, key_category=key_category).checks("tier_too_low")) == warns


@pytest.mark.parametrize(("factor", "warns"), [(49, True), (51, False), (199, False), (201, True)])
def test_an_own_or_implied_factor_warns_outside_the_published_limits(factor, warns):
    own = Country(tier=2).parameter("EF_coke", factor, "g/Mg", pollutant="TSP")
    assert (own.dust_t(), bool(own.checks("factor_outside_limits"))) == (
        pytest.approx(factor),
        warns,
    )
    implied = Country().facility("north", 500, factor / 2)
    assert implied.dust_t() == pytest.approx(factor / 2 + 55)
    assert bool(implied.checks("implied_factor_outside_interval")) == warns


def test_facilities_may_make_all_the_coke_and_no_more():
    assert Country().facility("north", 1000, 90).dust_t() == pytest.approx(90)
    with pytest.raises(CalculationError, match="facilities"):
        Country().facility("north", 1001, 90).results()


def test_tier_1_fills_up_only_reports_that_cover_over_90_percent():
    country = Country(extrapolate_with="tier1")
    assert country.facility("north", 901, 90).dust_t() > 90
    with pytest.raises(CalculationError, match="90"):
        country.facility("north", 900, 90).results()


@pytest.mark.parametrize(
    ("dust_t", "expected"),
    [
        (10.1, []),
        (9.9, ["facility_report_low"]),
        (0, ["facility_report_low"]),
        (NAN, ["facility_report_missing"]),
    ],
)
def test_a_facility_cannot_hide_a_low_or_missing_report_in_the_mean(dust_t, expected):
    country = Country().facility("north", 600, 90).facility("south", 200, dust_t)
    assert [(check.code, check.asset) for check in country.results().checks] == [
        (code, "south") for code in expected
    ]


@pytest.mark.parametrize(("dust_t", "warns"), [(30, True), (31, False)])
def test_two_facilities_that_agree_in_every_figure_may_be_one(dust_t, warns):
    country = Country().facility("north", 400, 30).facility("north_2", 400, dust_t)
    assert [check.severity for check in country.checks("counted_twice")] == ["warning"] * warns


@pytest.mark.parametrize(
    ("second_kt", "expected"),
    [
        (731, []),  # 10 kt a day in the leap year, and just over 2 in the next
        (729, ["unusual_change"]),
        (18_249, []),
        (18_251, ["unusual_change"]),
        (3.65, ["out_of_range"]),
    ],
)
def test_production_may_change_fivefold_from_one_year_to_the_next(second_kt, expected):
    country = Country(coke=(3660, second_kt), tier=1)
    assert codes(country, "unusual_change", "out_of_range") == expected
