"""Which column feeds which channel, in what unit, and what is questioned before an import."""

from datetime import UTC, datetime

import pytest

from monitoring.column_units import stated_unit
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping
from monitoring.readers import read
from monitoring.services.suggestions import suggested_targets

DAY = "2024-01-13"


def rows(header, *values, minutes=15):
    times = (f"{DAY} {n * minutes // 60:02}:{n * minutes % 60:02}" for n in range(len(values)))
    return "\n".join([header, *map("{},{}".format, times, values), ""])


@pytest.fixture
def start(site, run_jobs):
    def start(text, name="new.csv", **choices):
        answer = site.api("operator", "post", f"{site.upload(text, name)}/start-import", choices)
        run_jobs()
        return answer

    return start


def test_a_column_mapped_by_hand_is_converted_from_the_unit_in_its_header(site, start):
    start(rows("time,X7 [Nm3/min]", 10, 11), column_0=site.channel("flow").pk)
    assert site.values("flow")[-2:] == [600, 660]


def test_a_given_unit_does_not_outlast_a_header_that_names_another(site, start):
    start(rows("time,X7", 10, 11), column_0=site.channel("flow").pk, unit_0="Nm3/min")
    site.bring(rows("time,X7 [Nm3/h]", 700, 701).replace(DAY, "2024-01-14"))
    assert site.values("flow")[-4:] == [600, 660, 700, 701]


@pytest.mark.parametrize(
    ("stated", "own", "gauge", "unit", "doubt"),
    [
        ("mbar(g)", "mbar", True, "mbar", ""),
        ("kPa(a)", "mbar", False, "kPa", ""),
        ("barg", "mbar", False, "bar", "a gauge pressure"),
        ("mbar abs", "mbar", True, "mbar", "an absolute pressure"),
        ("Vol.-%", "%", False, "%", ""),
        ("C", "degC", False, "degC", ""),
        ("kWh", "mbar", False, "mbar", "cannot be converted"),
    ],
)
def test_the_unit_that_a_file_states(stated, own, gauge, unit, doubt):
    found = stated_unit(stated, Channel(key="p", unit=own, reading="level", gauge=gauge))
    assert (found.unit, bool(found.doubt), doubt in found.doubt) == (unit, bool(doubt), True)


@pytest.mark.parametrize(
    ("text", "choices", "doubt"),
    [
        (rows("time,ch4 [mbar]", 40, 41), {}, "cannot be converted"),
        (rows("time,ch4", 40, 140), {}, "Methane share cannot be 140 % (line 3)"),
        (rows("time,ch4", 40, 41).replace("2024", "2099"), {}, "13 Jan 2099, in the future"),
        (rows("time,ch4", 40, 41), {"interval": "1 h"}, "the rows are 15 min apart"),
    ],
)
def test_a_doubt_must_be_confirmed_and_stays_with_the_delivery(site, start, text, choices, doubt):
    choices |= {"column_0": site.channel("ch4").pk}
    assert doubt in start(text, **choices).json()["despite_doubts"][0]
    assert Delivery.objects.count() == 1
    start(text, **choices, despite_doubts=True)
    assert doubt in Delivery.objects.first().problems[0]


def test_a_file_with_fewer_columns_leaves_the_saved_mapping_whole(site, start):
    flow, ch4 = site.channel("flow").pk, site.channel("ch4").pk
    start(rows("time,A1,B2", "5,40", "6,41"), column_0=flow, column_1=ch4, save_as="Station")
    fewer = rows("time,A1", 7, 8).replace(DAY, "2024-01-14")
    assert "another name" in start(fewer, save_as="Station").json()["save_as"][0]
    start(fewer, name="Station")
    assert site.values("flow")[-2:] == [7, 8]
    saved = FileMapping.objects.filter(name__startswith="Station")
    assert {each.name: len(each.columns) for each in saved} == {"Station": 2, "Station (2)": 1}


def test_a_saved_interval_is_dropped_when_the_logger_starts_to_write_more_often(site, start):
    start(rows("time,X7", 5, 6, minutes=60), column_0=site.channel("flow").pk, interval="1 h")
    delivery = site.bring(rows("time,X7", 7, 8).replace(DAY, "2024-01-14"))
    assert delivery.end == datetime(2024, 1, 14, 0, 30, tzinfo=UTC)


def test_guesses_go_by_name_and_by_unit_and_never_against_a_unit(site):
    table = read(rows("time,FT1 [Nm3/min],Flame temp [K],ch4 [mbar]", "1,2,3", "1,2,3").encode())
    channels = Channel.objects.in_bulk()
    guessed = suggested_targets(table, list(channels.values()), {})
    assert {name: channels[each.channel].key for name, each in guessed.items()} == {
        "FT1 [Nm3/min]": "flow",
        "Flame temp [K]": "flame",
    }


def test_a_clock_with_no_summer_time_is_given_by_its_offset(site, start):
    start(rows("time,flow", 5, 6).replace(DAY, "2024-07-13"), time_zone="UTC+1")
    assert Delivery.objects.first().start == datetime(2024, 7, 12, 23, tzinfo=UTC)


def test_the_preview_tells_how_many_steps_have_no_value(site):
    pk = site.upload(rows("time,flow", 5, 6, "x", "", 7, 8)).partition("/")[2]
    assert "2 missing" in site.open("operator", "upload", pk).text
