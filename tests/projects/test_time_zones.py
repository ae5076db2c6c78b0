"""One source of time zone rules, and offsets that stay as they were pinned."""

import zoneinfo
from datetime import UTC, date, datetime, timedelta
from importlib.resources import files
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from calculations.engine.grid import Grid
from monitoring.readers import zones
from projects.time_zones import as_pinned, name_of, offsets_text, unpinned, zone_info

HOUR_MS = 3_600_000
# Alberta as the rules of 2025 had it. Those of 2026 keep it at UTC-6 all year.
WINTER_AS_IT_WAS = "2026-11-20T00:00:00-07:00 MST; 2026-12-20T00:00:00-07:00 MST"


def ms(*parts):
    return int(datetime(*parts, tzinfo=UTC).timestamp() * 1000)


def packaged(name):
    with files("tzdata.zoneinfo").joinpath(name).open("rb") as file:
        return ZoneInfo.from_file(file)


def test_the_machines_own_rules_are_not_searched():
    assert zoneinfo.TZPATH == ()


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("Europe/Kyiv", 2024),
        ("America/Edmonton", 2026),
        ("Australia/Lord_Howe", 2024),  # changes by half an hour
        ("Pacific/Apia", 2011),  # skipped a whole day
        ("Africa/Casablanca", 2024),
    ],
)
def test_whole_columns_convert_as_single_times_do(name, year):
    rules = packaged(name)
    walls = [datetime(year, 1, 1) + timedelta(minutes=30 * n) for n in range(48 * 366)]
    wall_ms = np.array([ms(*wall.timetuple()[:5]) for wall in walls])

    for fold, twice in enumerate(("earliest", "latest")):
        expected = []
        for wall in walls:
            instant = wall.replace(tzinfo=rules, fold=fold).astimezone(UTC)
            exists = instant.astimezone(rules).replace(tzinfo=None) == wall
            expected.append(int(instant.timestamp() * 1000) if exists else zones.NO_TIME)
        found = zones.instants(wall_ms, name, twice)
        assert found.tolist() == expected
        exists = found != zones.NO_TIME
        assert zones.wall_clock(found[exists], name).tolist() == wall_ms[exists].tolist()


def test_offsets_are_written_with_each_change_and_their_end():
    assert offsets_text("Europe/Kyiv", ms(2024, 3, 1), ms(2024, 4, 2)) == (
        "2024-03-01T02:00:00+02:00 EET; 2024-03-31T04:00:00+03:00 EEST; "
        "2024-04-02T03:00:00+03:00 EEST"
    )


def test_offsets_that_agree_with_the_installed_rules_leave_just_the_name():
    text = offsets_text("Europe/Kyiv", ms(2020, 1, 1), ms(2025, 1, 1))

    assert as_pinned("Europe/Kyiv", text) == "Europe/Kyiv"


def test_pinned_offsets_hold_in_their_time_and_the_installed_ones_outside_it():
    zone = as_pinned("America/Edmonton", WINTER_AS_IT_WAS)

    assert name_of(zone) == "America/Edmonton"
    day = date(2026, 12, 1)
    assert Grid.between(day, day, zone, "1 h").span_ms == (ms(2026, 12, 1, 7), ms(2026, 12, 2, 7))
    assert Grid.between(day, day, "America/Edmonton", "1 h").span_ms[0] == ms(2026, 12, 1, 6)
    assert zones.instants(np.array([ms(2026, 12, 1)]), zone, "earliest") == ms(2026, 12, 1, 7)
    assert datetime(2024, 7, 1, tzinfo=zone_info(zone)).tzname() == "MDT"


def test_the_rules_in_polars_are_found_to_the_second():
    zone = unpinned.zone_of_polars("Europe/Berlin")

    assert offsets_text(zone, ms(2024, 3, 30), ms(2024, 4, 1)).split("; ")[1] == (
        "2024-03-31T03:00:00+02:00 CEST"
    )


@pytest.mark.parametrize("text", ["soon", "2026-11-20T00:00:00 MST; x", WINTER_AS_IT_WAS[:29]])
def test_damaged_offsets_are_refused(text):
    with pytest.raises(ValueError):
        as_pinned("America/Edmonton", text)
