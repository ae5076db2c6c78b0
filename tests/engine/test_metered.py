"""Metered emissions, worked by hand. The shaft gives 500,000 Nm3/h at 0.2 %: 0.717 t an hour."""

import dataclasses
import tomllib
from datetime import date

import numpy as np
import pytest
import tomli_w
from msgspec.structs import replace

from calculations.engine import inputs as pinned
from calculations.engine.calculation import calculate
from calculations.engine.checks.labels import label
from calculations.engine.fingerprint import fingerprint
from calculations.engine.results import contract_json
from monitoring.instants import DAY_MS
from projects import methodologies
from tests.engine.plants import FIRST_DAY, SmallPlant, at, but, days

KEY, HOURS, HOURLY_T = "eu-2024-1787-coal", 120, 0.717


class Colliery(SmallPlant):
    def __init__(self, coal_t=100_000, **inputs):
        super().__init__(KEY, days=5, version="1", **inputs)
        self.stream("shaft", "ventilation_shaft", 500_000, 0.2)
        self.channel("coal", "coal", "t", "amount", coal_t / 5, minutes=1440)

    def stream(self, key, kind, flow, share, minutes=60, meter=""):
        self.asset(key, kind)
        self.channel(f"{key}_Q", "normal_flow", "Nm3/h", "rate", flow, minutes, meter, asset=key)
        return self.channel(f"{key}_c", "methane", "%", "level", share, minutes, asset=key)

    def lacking(self, hours):
        share = but(0.2, slice(hours), np.nan, HOURS)
        return self.stream("shaft", "ventilation_shaft", 500_000, share)

    def flare(self, flame, design=99.5):
        self.stream("flare", "flare", 1_000, 50).parameter("DRE", design, "%")
        return self.channel("flame", "flame", "1", "level", flame, 60, asset="flare")

    def codes_in(self, year):
        """Move the same five days to another year."""
        first = date(year, 1, 1)
        shift_ms = (first - FIRST_DAY).days * DAY_MS
        readings = {
            key: dataclasses.replace(
                each, start_ms=each.start_ms + shift_ms, end_ms=each.end_ms + shift_ms
            )
            for key, each in self.readings.items()
        }
        inputs = replace(self.pinned(), first_day=first, last_day=date(year, 1, 5))
        return {check.code for check in calculate(inputs, readings).results.checks}


def journal(start_h, end_h, asset="shaft"):
    return pinned.Stoppage(start_ms=at(start_h), end_ms=at(end_h), asset=asset)


def test_it_reports_emissions_and_no_claim():
    found = contract_json(Colliery().results())
    assert found["total"]["E"] == pytest.approx(HOURS * HOURLY_T)
    assert found["total"]["intensity"] == pytest.approx(HOURS * HOURLY_T / 100)
    assert set(found) == {"months", "years", "total", "checks"}


@pytest.mark.parametrize(("missing", "too_low"), [(11, False), (12, True)])
def test_a_gap_is_filled_pro_rata_and_90_percent_is_too_low(missing, too_low):
    results = Colliery().lacking(missing).results()
    codes = {check.code for check in results.checks}
    assert results.total["E[shaft]"] == pytest.approx(HOURS * HOURLY_T)
    assert results.total["availability[shaft]"] == pytest.approx(100 * (HOURS - missing) / HOURS)
    assert "data_gap" in codes and ("availability_too_low" in codes) == too_low


@pytest.mark.parametrize("lost", ["flow", "share"])
def test_a_part_of_an_hour_counts_as_that_part(lost):
    values = {"flow": 500_000, "share": 0.2}
    values[lost] = but(values[lost], 5, np.nan, 4 * HOURS)
    total = Colliery().stream("shaft", "ventilation_shaft", **values, minutes=15).results().total
    assert total["availability[shaft]"] == pytest.approx(100 * 119.75 / 120)
    assert total["E"] == pytest.approx(HOURS * HOURLY_T)


@pytest.mark.parametrize(
    ("repairs", "excused_h"),
    [
        ([journal(0, 10.5)], 10.5),
        ([journal(0, 10), journal(5, 12, asset="")], 12),
        ([journal(-5, 60)], 20),  # the hours that were measured stay
        ([journal(0, 10, asset="another")], 0),
    ],
)
def test_repairs_are_taken_off_the_time_in_service(repairs, excused_h):
    total = Colliery(repairs=tuple(repairs)).lacking(20).results().total
    assert total["availability[shaft]"] == pytest.approx(100 * 100 / (HOURS - excused_h))
    assert total["E"] == pytest.approx(HOURS * HOURLY_T)


def test_the_journal_is_in_the_fingerprint():
    plants = Colliery(), Colliery(repairs=(journal(0, 1),))
    plants += (Colliery(release_events=(journal(0, 1),)),)
    assert len({fingerprint(each.pinned(), each.readings) for each in plants}) == 3


def test_only_the_time_in_service_is_filled_and_an_idle_shaft_has_no_tolerance():
    mine = Colliery().lacking(24).asset("shaft", "ventilation_shaft", days(last=2))
    mine.asset("old", "ventilation_shaft", pinned.Days(last=date(2020, 1, 1)))
    results = mine.results()
    assert results.total["E[shaft]"] == pytest.approx(48 * HOURLY_T)
    assert [each.asset for each in results.uncertainties] == ["shaft"]
    assert mine.checks("uncounted_emissions")


def test_a_source_that_was_never_measured_blocks_as_does_missing_coal():
    assert Colliery().lacking(HOURS).results().blocked
    assert not Colliery().lacking(HOURS - 1).results().blocked
    assert Colliery().channel("coal", "coal", "t", "amount", [1e4] * 4, 1440).results().blocked


def test_a_flare_emits_everything_with_no_flame_or_none_known():
    flame = np.ones(HOURS)
    flame[:3], flame[3:5] = 0, np.nan
    mine = Colliery().flare(flame)
    assert mine.results().total["E[flare]"] == pytest.approx(0.3585 * (5 + 115 * 0.005))
    (venting,) = mine.checks("venting_not_recorded")
    assert venting.spans == ((at(0), at(3)),)


def test_a_flame_detectors_meter_neither_puts_the_flame_out_nor_lights_it():
    mine = Colliery().flare(1).meter("D", ("2022-01-01", 0))
    mine.channel("flame", "flame", "1", "level", 1, 60, meter="D", asset="flare")
    assert mine.results().total["E[flare]"] == pytest.approx(0.3585 * HOURS * 0.005)


@pytest.mark.parametrize(("design", "warns"), [(99, False), (98.9, True)])
def test_a_flare_designed_under_99_percent_needs_an_event(design, warns):
    assert bool(Colliery().flare(1, design).checks("flaring_not_recorded")) == warns


@pytest.mark.parametrize(("until_h", "left"), [(14, []), (12, [((at(12), at(14)),)])])
def test_a_journal_event_answers_for_the_venting_that_it_covers(until_h, left):
    mine = Colliery(release_events=(journal(10, until_h, "vent"),))
    mine.stream("vent", "drainage_vent", but(0, slice(10, 14), 900, HOURS), 50)
    assert [check.spans for check in mine.checks("venting_not_recorded")] == left


@pytest.mark.parametrize(("error", "factor"), [(-5, 1 / 0.95), (5, 1)])
def test_a_failed_calibration_can_only_raise_the_emissions(error, factor):
    mine = Colliery().stream("shaft", "ventilation_shaft", 500_000, 0.2, meter="F")
    mine.meter("F", ("2023-12-01", 0), ("2024-02-01", error))
    assert mine.results().total["E"] == pytest.approx(HOURS * HOURLY_T * factor)
    (check,) = mine.checks("calibration_failed")
    assert ("would raise the emissions" in check.message) == (factor == 1)


def test_a_missing_calibration_raises_the_emissions_and_blocks_without_a_word_of_claims():
    mine = Colliery().stream("shaft", "ventilation_shaft", 500_000, 0.2, meter="F")
    results = mine.meter("F", ("2022-01-01", 0)).results()
    assert results.total["E"] == pytest.approx(HOURS * HOURLY_T * 1.02)
    assert results.blocked and "claim" not in " ".join(each.message for each in results.checks)


def test_a_reading_above_its_meters_range_counts_and_warns():
    mine = Colliery().stream("shaft", "ventilation_shaft", 500_000, 0.2, meter="F")
    mine.meter("F", range_low=0, range_high=400_000, unit="Nm3/h")
    assert mine.results().total["E"] == pytest.approx(HOURS * HOURLY_T)
    assert mine.checks("out_of_range")


@pytest.mark.parametrize(("density", "warns"), [(0.71, True), (0.72, False)])
def test_a_replaced_default_warns_if_it_lowers_the_emissions(density, warns):
    checks = Colliery().parameter("rho_CH4", density, "kg/Nm3").checks("default_overridden")
    assert ["lowers the emissions" in check.message for check in checks] == [True] * warns


# U is 2 × error / √3 of the emissions, so 5 % is reached at 4.33 %. At 1 % of methane the shaft
# gives 430.2 t, and five days' share of 500 t, 6.83 t, is reached at 1.375 %.
@pytest.mark.parametrize(
    ("share", "max_error", "above"),
    [(0.2, 4.32, False), (0.2, 4.34, True), (1, 1.37, False), (1, 1.38, True)],
)
def test_the_tolerance_is_the_lower_of_an_amount_and_a_share(share, max_error, above):
    mine = Colliery().stream("shaft", "ventilation_shaft", 500_000, share, meter="F")
    assert bool(mine.meter("F", max_error=max_error).checks("uncertainty_above_tolerance")) == above


@pytest.mark.parametrize(
    ("year", "intensity", "expected"),
    [
        (2026, 3, set()),
        (2026, 3.01, {"ahead"}),
        (2026, 5.01, {"ahead"}),
        (2027, 5, {"ahead"}),
        (2027, 5.01, {"ahead", "exceeded"}),
        (2030, 3.01, {"ahead"}),
        (2031, 3, set()),
        (2031, 3.01, {"exceeded"}),
    ],
)
def test_the_venting_limit_goes_by_the_year(year, intensity, expected):
    codes = Colliery(coal_t=1000 * HOURS * HOURLY_T / intensity).codes_in(year)
    prefix = "venting_limit_"
    assert {code.removeprefix(prefix) for code in codes if code.startswith(prefix)} == expected


def test_a_coking_coal_mine_has_no_venting_limit():
    codes = Colliery(coal_t=1000, options={"coking_coal": True}).codes_in(2031)
    assert "venting_limit_exceeded" not in codes
    assert label("venting_limit_exceeded", methodologies.get(KEY)) == "Venting intensity"


@pytest.mark.parametrize(("year", "warns"), [(2029, False), (2030, True)])
def test_a_closed_mine_needs_no_coal_and_may_not_vent_from_2030(year, warns):
    mine = SmallPlant(KEY, days=5, version="1")
    Colliery.stream(mine, "old", "closed_source", 100, 20)
    codes = Colliery.codes_in(mine, year)
    assert ("closed_source_venting" in codes) == warns and "missing_input" not in codes
    assert "intensity" not in mine.results().total


def test_a_surface_mine_takes_each_quarters_factor_and_an_old_one_warns():
    mine = SmallPlant(KEY, days=92, version="1").asset("pit", "surface_mine")
    mine.channel("coal", "coal", "t", "amount", 1_000, 1440)
    mine.parameter("EF_surface", 1, "kg/t", days=days(first=1))
    assert mine.checks("lab_analysis_missing")
    mine.parameters.clear()
    mine.parameter("EF_surface", 1, "kg/t", days=days(1, 91))
    mine.parameter("EF_surface", 2, "kg/t", days=days(first=92))
    assert mine.results().total["E"] == pytest.approx(91 + 2)
    assert not mine.checks("lab_analysis_missing")


def test_each_threshold_may_be_left_out():
    mine = Colliery().lacking(60)
    data = tomllib.loads(mine.text)
    data["metered"] = {"emissions": "E"}
    mine.text = tomli_w.dumps(data)
    assert mine.results().uncertainties == () and not mine.checks("availability_too_low")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"purpose": "inventory"}, "go together"),
        ({"claim": "E"}, "Give a claim where"),
        ({"metered": {"emissions": "MM"}}, "one amount for the whole site"),
        ({"metered": {"emissions": "E", "report_due": {"month": 2, "day": 29}}}, "every year"),
    ],
)
def test_a_purpose_that_does_not_fit_is_refused(change, fault):
    text = tomli_w.dumps(tomllib.loads(methodologies.get(KEY).text) | change)
    with pytest.raises(methodologies.MethodologyError, match=fault):
        methodologies.parse(text)


@pytest.mark.parametrize(("year", "expected"), [(2026, "ahead"), (2031, "exceeded")])
def test_venting_with_no_coal_is_above_the_limit_but_missing_coal_is_not_compared(year, expected):
    assert f"venting_limit_{expected}" in Colliery(coal_t=0).codes_in(year)
    assert f"venting_limit_{expected}" not in Colliery(coal_t=np.nan).codes_in(year)


def test_the_intensity_takes_the_years_coal_though_the_shaft_served_for_a_part_of_it():
    total = Colliery().asset("shaft", "ventilation_shaft", days(last=2)).results().total
    assert total["intensity"] == pytest.approx(48 * HOURLY_T / 100)
