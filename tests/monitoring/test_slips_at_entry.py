"""A slip is questioned or refused where it is made: on a round, in a file, in the feed."""

from datetime import timedelta

import pytest
from django.utils import timezone
from rest_framework.test import APIClient

from monitoring.slipped_digits import likely_meant
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset


@pytest.mark.parametrize(
    ("recent", "typed", "meant"),
    [
        ([34], 3.4, 34),
        ([955], 96, 960),
        ([955], 55, 955),
        ([1013], 1.013, 1013),
        ([1020], 120, 1020),
        ([80, 34], 340, 34),
        ([-245], -24, -240),
        ([34], 28, None),
        ([955], 600, None),
        ([955], 300, None),  # a third of the load
        ([955], 0, None),  # a standstill
        ([950, 100, 955], 96, None),  # it has idled at 100 before
    ],
)
def test_a_slipped_mark_or_a_lost_digit_is_told_from_a_real_change(recent, typed, meant):
    assert likely_meant(typed, recent[-1], recent) == meant


def by_hand(site, input, unit, reading="level", **more):
    fields = {"input": input, "unit": unit, "reading": reading, "hand_interval": "1 h"}
    return site.add_channel("by_hand", journal=True, **(fields | more))


def write(site, channel, value, at="2024-01-01 08:00", **more):
    body = {"at": at, f"value_{channel.pk}": value, **more}
    return site.api("operator", "post", "journal/round", body)


@pytest.mark.parametrize(
    ("input", "unit", "first", "second", "question"),
    [
        ("methane", "%", 34, 3.4, "That is"),
        ("methane", "%", 45, 28, None),
        ("flame_temperature", "degC", 955, 96, "did you mean 960?"),
        ("temperature", "degC", 12, 1.2, None),
    ],
)
def test_a_round_questions_a_slip_and_nothing_else(site, input, unit, first, second, question):
    channel = by_hand(site, input, unit, asset=site.channel("flow").asset)
    assert write(site, channel, first).status_code == 200
    answer = write(site, channel, second, "2024-01-01 16:00")
    if question:
        (asked,) = answer.json()["confirmed"]
        assert (question in asked, site.values("by_hand")) == (True, [first])
        write(site, channel, second, "2024-01-01 16:00", confirmed=asked[-9:-1])
    assert site.values("by_hand") == [first, second]


def test_a_counter_with_no_greatest_rise_is_asked_about_a_digit_too_many(site):
    engine = save_asset(COMMAND_LINE, site.project, {"key": "chp", "kind": "cogeneration"})
    counter = by_hand(site, "power", "MWh", "counter", asset=engine)
    write(site, counter, 1200)
    write(site, counter, 1230, "2024-01-02 08:00")
    assert "digit too many" in write(site, counter, 12600, "2024-01-03 08:00").text
    assert write(site, counter, 1460, "2024-01-03 08:00").status_code == 200


def test_a_round_dated_decades_before_the_project_is_questioned(site):
    share = by_hand(site, "methane", "%")
    page = site.post(
        "operator", "journal-round", at="2004-01-01 08:00", **{f"value_{share.pk}": 40}
    )
    assert "1 Jan 2004 is long before this project began" in page.text
    assert site.values("by_hand") == []
    assert write(site, share, 40, "2021-01-01 08:00").status_code == 200  # a baseline year


def test_a_file_dated_decades_before_the_project_is_questioned(site):
    route = site.upload("time,flow\n2000-01-01 00:00,5\n2000-01-01 00:15,6\n")
    page = site.open("operator", "upload", route.partition("/")[2])
    assert "long before this project began" in page.text


@pytest.fixture
def send(site):
    body = {"name": "Flare logger", "channels": [site.channel("flow").pk]}
    token = site.api("administrator", "post", "loggers", body).json()["token"]
    client = APIClient(headers={"Authorization": f"Token {token}"})

    def send(time, reading=None, **more):
        readings = [{"channel": "flow", "time": time, "value": 5, **(reading or {})}]
        return client.post("/api/v1/feed/readings/", {"readings": readings, **more}, format="json")

    return send


def test_the_feed_refuses_a_reading_that_ends_more_than_a_day_ahead(site, send):
    now = timezone.now()
    answers = [
        send("2024-01-07T00:00:00Z", interval="100 years"),
        send("2024-01-07T00:00:00Z", {"end": "2124-01-07T00:00:00Z"}),
        send(now.isoformat(), interval="26 h"),
    ]
    assert [(each.status_code, "a day ahead" in each.text) for each in answers] == [(400, True)] * 3
    assert len(site.values("flow")) == 576
    assert send((now - timedelta(hours=1)).isoformat(), interval="1 day").status_code == 201


def test_the_feed_questions_a_reading_from_a_clock_that_was_reset(site, send):
    assert send("2024-01-07T00:00:00Z").json()["problems"] == []
    (problem,) = send("1970-01-01T00:15:00Z").json()["problems"]
    assert "1 Jan 1970, long before" in problem
    assert "1 Jan 1970" in Notice.objects.get(user=site.team.plant_manager).subject


def test_a_usual_limit_is_converted_to_the_unit_and_span_of_a_hand_reading(site):
    """The mine's limit is 20,000 Nm3/h."""
    flare = site.channel("flow").asset
    gas = by_hand(site, "normal_flow", "Nm3", "amount", asset=flare, hand_interval="8 h")
    assert "above 160,000" in write(site, gas, 160_001).text
    assert write(site, gas, 159_000).status_code == 200
