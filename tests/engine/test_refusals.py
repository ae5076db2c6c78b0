"""Set-ups that the engine refuses, each with the place and the cure."""

from datetime import date

import pytest

from calculations.engine.errors import CalculationError
from tests.engine.plants import LngPlant, Mine, days


def lapsed(*calibrations, **terms):
    calibrations = calibrations or [("2024-01-02", 0)]
    return Mine().meter("FT", *calibrations, **terms).flow(1000, meter="FT")


def gwp_twice(second_from):
    mine = Mine(days=2).parameter("GWP_CH4", 21, "t/t", days=days(None, 1))
    return mine.parameter("GWP_CH4", 25, "t/t", days=days(second_from))


def two_baseline_years():
    plant = LngPlant()
    del plant.parameters[0]
    return plant.parameter("Q_COG_BL", None, "Nm3", by_year={2022: 4e8, 2023: 4e8})


@pytest.mark.parametrize(
    ("build", "said"),
    [
        (lambda: gwp_twice(1), "GWP_CH4 has two values for the same days"),
        (lambda: Mine().parameter("GWP_CH4", None, "t/t"), "either a value or values by year"),
        (lambda: Mine().parameter("Eff_FL_high", 101, "%"), "at most 100"),
        (two_baseline_years, "each of the 3 baseline years"),
        (lambda: Mine().flow(1000, "kg/h"), "Channel flow"),
        (lambda: Mine(last_day=date(2023, 12, 31)), "is before the first"),
        (lambda: lapsed(error_basis="full_scale"), "Give the top of its range"),
        (lambda: lapsed(error_basis="absolute", unit="bar"), "Correct the meter's unit"),
        (lambda: lapsed(("2023-06-01", 0), ("2024-02-01", -100)), "no true value follows"),
    ],
)
def test_a_set_up_that_cannot_be_calculated_is_refused(build, said):
    with pytest.raises(CalculationError, match=said):
        build().results()


def test_a_parameter_may_change_from_one_day_to_the_next():
    burnt_t = 24_000 * 0.4 * 0.717e-3 * 0.995
    assert gwp_twice(2).results().total["ER"] == pytest.approx(burnt_t * (18.25 + 22.25))
