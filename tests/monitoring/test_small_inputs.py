"""From a file's text, through the store, to the calculation's totals."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.engine.grid import Grid
from calculations.engine.track import Track
from calculations.services.pinning import calculate_days
from monitoring.packing import pack, unpack
from monitoring.precedence import joined
from monitoring.readers import Options
from monitoring.readings import Readings
from monitoring.services.channels import save_channel
from monitoring.services.imports import Choices, Target, import_content, read_for
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset
from projects.services.parameters import save_parameter
from tests.fixtures.people import make_project


@pytest.fixture
def through(db):
    def calculated(rows, first, last, zone="UTC", file=None, **channel):
        project = make_project(time_zone=zone)
        asset = save_asset(COMMAND_LINE, project, {"key": "chp", "kind": "cogeneration"})
        for symbol in ("EF_ELEC", "CEF_ELEC"):
            save_parameter(COMMAND_LINE, project, {"symbol": symbol, "value": 1, "unit": "t/MWh"})
        values = {"key": "x", "asset": asset, "input": "power", "unit": "MWh", "reading": "counter"}
        target = save_channel(COMMAND_LINE, project, values | channel)
        content = "\n".join(["time,x", *rows]).encode()
        choices = Choices(columns={"x": Target(target.pk)}, **file or {})
        import_content(
            COMMAND_LINE,
            project,
            "x.csv",
            content,
            read_for(project, "x.csv", content, Options()),
            choices,
        )
        return calculate_days(project, date.fromisoformat(first), date.fromisoformat(last))

    return calculated


def stamped(values, step, start=datetime(2024, 1, 1)):
    return [f"{start + n * step},{value}" for n, value in enumerate(values)]


HOUR, DAY, QUARTER = timedelta(hours=1), timedelta(days=1), timedelta(minutes=15)


@pytest.mark.parametrize(
    ("values", "step", "channel", "total", "missing_steps"),
    [
        ([397.11, 0, 0, 413.50], HOUR, {}, 16.39, 0),
        ([215.6, 215.7, 215.6, 215.8], HOUR, {}, 0.2, 0),
        ([439000, 439534, 718, 1500], HOUR, {}, 1316, 1),
        ([999980, 999995, 10, 25], HOUR, {"wraps_at": 1_000_000}, 45, 0),
        ([100, 110, 9000, 9001, 130, 140], HOUR, {"max_rate": 50}, 21, 2),
        ([1000, 1010, 0, 1005, 1020], DAY, {"max_rate": 2}, 25, 2),
    ],
)
def test_counters(through, values, step, channel, total, missing_steps):
    found = through(stamped(values, step), "2024-01-01", "2024-01-05", **channel)
    assert found.results.total["GEN"] == pytest.approx(total)
    assert found.series["x"].coverage.sum() * QUARTER == (len(values) - 1 - missing_steps) * step


def test_a_rise_is_shared_between_months(through):
    months = through(
        ["2024-01-30,1000", "2024-02-03,1400"], "2024-01-01", "2024-02-29"
    ).results.months
    assert [each["GEN"] for each in months.values()] == pytest.approx([200, 200])


def test_a_rate_is_not_carried_across_a_gap(through):
    rows = ["2024-01-01 00:15,80", "2024-01-01 01:15,2400"]
    series = through(
        rows,
        "2024-01-01",
        "2024-01-01",
        file={"interval": "15 min"},
        input="normal_flow",
        unit="Nm3/h",
        reading="rate",
    ).series["x"]
    assert np.nansum(series.values) == 620
    assert series.coverage[1:6].tolist() == [1, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("unit", "reading", "total"), [("Nm3/h", "rate", 400), ("Nm3", "amount", 1600)]
)
def test_rates_and_amounts(through, unit, reading, total):
    found = through(
        stamped([400] * 4, QUARTER),
        "2024-01-01",
        "2024-01-01",
        input="normal_flow",
        unit=unit,
        reading=reading,
    )
    assert np.nansum(found.series["x"].values) == total


def test_end_stamps_at_the_turn_of_the_year(through):
    rows = ["2023-12-31 23:45,10", "2023-12-31 24:00,20", "2024-01-01 00:15,40"]
    years = through(
        rows, "2023-12-31", "2024-01-01", "Europe/Kyiv", {"stamps": "end"}, reading="amount"
    ).results.years
    assert (years["2023"]["GEN"], years["2024"]["GEN"]) == (30, 40)


def test_the_hour_that_occurs_twice(through):
    clocks = ["01:45", *["02:00", "02:15", "02:30", "02:45"] * 2, "03:00"]
    found = through(
        [f"2023-10-29 {c},1" for c in clocks],
        "2023-10-29",
        "2023-10-29",
        "Europe/Berlin",
        reading="amount",
        unit="kWh",
    )
    assert found.results.total["GEN"] == pytest.approx(0.010)


pieces = st.lists(
    st.tuples(
        st.sampled_from([0, 0, 0, 7, 2000]),
        st.sampled_from([1, 15, 15, 61, 1500]),
        st.floats(0, 1e6),
    ),
    min_size=1,
    max_size=40,
)


def readings_from(drawn):
    gaps, lengths, values = map(np.array, zip(*drawn, strict=True))
    end_ms = 1_698_400_000_000 + np.cumsum(gaps + lengths) * 60_000
    return Readings(end_ms - lengths * 60_000, end_ms, values, np.full(len(values), 7))


@settings(derandomize=True, deadline=None)
@given(
    pieces,
    st.sampled_from(["Europe/Berlin", "Asia/Kathmandu"]),
    st.sampled_from(["15 min", "1 h", "1 year"]),
)
def test_sharing_out_over_time_conserves_totals(drawn, zone, step):
    own = readings_from(drawn)
    grid = Grid.between(date(2023, 10, 1), date(2024, 3, 1), zone, step)
    series = Track.of(own.start_ms, own.end_ms, own.values, is_level=False).on(grid)
    assert np.nansum(series.values) == pytest.approx(own.values.sum())


@settings(derandomize=True, deadline=None)
@given(pieces)
def test_packing_loses_nothing(drawn):
    own = readings_from(drawn)
    again = joined(unpack(block.runs, block.values) for block in pack(own, 7))
    assert all(map(np.array_equal, vars(own).values(), vars(again).values()))
