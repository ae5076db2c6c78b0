"""What a run pins and hashes, and the time zone rules that it is replayed under."""

from datetime import date

import pytest
from msgspec.structs import replace

from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import part_hashes
from calculations.engine.inputs import Days, Estimate, Installation
from calculations.engine.scope import reach
from calculations.engine.unpinned_zones import possible_inputs
from projects.time_zones import unpinned
from tests.engine.plants import Mine, at
from tests.engine.test_changed_records import metered, scope
from tests.engine.test_year_to_date import inputs_for, plant_using


def changed_parts(old, new):
    before, after = part_hashes(scope(old)), part_hashes(scope(new))
    return [cause for cause in before if before[cause] != after[cause]]


def served(**times):
    mine = metered()
    installations = (Installation(meter="FT", **times),)
    mine.channels["flow"] = replace(mine.channels["flow"], installations=installations)
    return mine


def test_a_fingerprint_by_a_later_rule_asks_for_a_newer_release():
    with pytest.raises(CalculationError, match=r"follows rule 99\. Install a newer Firedamp"):
        part_hashes(scope(Mine()), rule=99)


def test_marking_readings_as_estimated_changes_only_the_readings_part():
    first_hour = Estimate(channel="flow", spans=((at(0), at(1)),))
    assert changed_parts(Mine(), Mine(estimates=(first_hour,))) == ["readings"]


def test_only_a_swap_within_the_period_changes_its_fingerprint():
    assert changed_parts(served(), served(start_ms=at(-48), end_ms=at(48))) == []
    assert changed_parts(served(), served(start_ms=at(-48), end_ms=at(12))) == ["calibrations"]


def test_the_first_day_of_a_value_that_does_not_age_is_no_part_of_a_later_period():
    def since(year):
        days = Days(first=date(year, 1, 1))
        return Mine(fingerprint_rule=2).parameter("GWP_CH4", 25, "t/t", days=days)

    assert changed_parts(since(2020), since(2023)) == []


def test_a_period_under_a_yearly_cap_reaches_back_to_the_years_first_creditable_day():
    inputs = inputs_for(plant_using(800_000, 800_000), 11, 20, creditable_from=3)
    assert reach(inputs)["cog"] == (at(2 * 24), at(20 * 24))


def test_the_days_between_a_period_and_its_reference_days_are_not_pinned():
    mine = Mine(days=3, first_day=date(2024, 1, 3)).engine()
    reference = Days(first=date(2024, 1, 1), last=date(2024, 1, 1))
    mine.substitute("methane_from_power", 48, 72, asset="chp", reference=reference)
    quarter_hours = [*range(96), *range(192, 288)]
    pinned_ms = scope(mine).readings["chp_flow"].start_ms
    assert pinned_ms.tolist() == [at(number / 4) for number in quarter_hours]


def test_only_a_run_with_no_offsets_is_tried_under_other_time_zone_rules(monkeypatch):
    monkeypatch.setattr(unpinned, "possible_zones", lambda name: [name, "older rules"])
    without_offsets, with_offsets = Mine().pinned(), scope(Mine()).inputs
    assert [each.time_zone for each in possible_inputs(without_offsets)] == ["UTC", "older rules"]
    assert list(possible_inputs(with_offsets)) == [with_offsets]
