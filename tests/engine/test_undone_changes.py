"""A change to the set-up or to a dial's reading is undone alone, to find what it was worth."""

import numpy as np
import pytest
from msgspec.structs import replace

from calculations.engine.inputs import DialReading, Installation, MeterChange, MeterState
from calculations.engine.meter_changes import lifted_by
from calculations.engine.setup_changes import changes_between
from tests.engine.plants import PER_NM3_T, Mine, at, days


@pytest.mark.parametrize(("options", "was"), [({}, None), ({"site": "north"}, "north")])
def test_undoing_an_option_gives_back_the_earlier_options(options, was):
    old, new = Mine(options=options).pinned(), Mine(options={"site": "south"}).pinned()
    assert changes_between(old, new) == [("option", "site", was, "south", old)]


def test_a_removed_channel_cannot_be_undone_as_its_readings_are_gone():
    old = Mine().flame(900, key="spare")
    (change,) = changes_between(old.pinned(), Mine().pinned())
    assert change == ("channel", "spare", old.channels["spare"], None, None)


def test_a_value_for_days_after_the_period_is_no_change():
    new = Mine().parameter("GWP_CH4", 25, "t/t", days=days(2))
    assert changes_between(Mine().pinned(), new.pinned()) == []


def swapped_at_noon():
    """The old dial runs from 500,000 to 512,000 Nm3, and the new one from 1,000 to 13,000."""
    mine = Mine().meter("old").meter("new")
    rises = 250 * np.arange(49)
    mine.flow(np.concatenate([500_000 + rises[:-1], [np.nan], 1000 + rises[1:]]), "Nm3", "counter")
    installations = (
        Installation(meter="old", end_ms=at(12), closing_reading=512_000),
        Installation(meter="new", start_ms=at(12), opening_reading=1000),
    )
    mine.channels["flow"] = replace(mine.channels["flow"], installations=installations)
    return mine


@pytest.mark.parametrize(
    ("tag", "channel", "opens", "was", "gained_nm3"),
    [
        ("old", "flow", False, 511_900, 100),
        ("new", "flow", True, 1040, 40),
        ("new", "flow", True, 960, 0),  # the change lowered the claim
        ("new", "another", True, 1040, 0),
    ],
)
def test_a_corrected_dial_reading_is_worth_the_gas_it_adds(tag, channel, opens, was, gained_nm3):
    mine = swapped_at_noon()
    dial = DialReading(channel=channel, at_ms=at(12), opens=opens, value=was)
    before = MeterState(meter=mine.meters[tag], dials=(dial,))
    lifted = lifted_by(MeterChange(number=1, meter=tag, before=before), mine.calculation().outcome)
    assert lifted == ((pytest.approx(gained_nm3 * PER_NM3_T), False) if gained_nm3 else None)


def test_an_exclusion_is_priced_after_a_late_calibrations_correction():
    mine = Mine().meter("FT", ("2024-01-02", 0)).flow(1000, meter="FT")
    (excluded,) = mine.substitute("exclude", 0, 6, target="flow").results().substitutions
    assert excluded.tonnes == pytest.approx(-6000 * 0.98 * PER_NM3_T)
