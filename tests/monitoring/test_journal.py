import io
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from monitoring.instants import DAY_MS
from monitoring.models.journal import JournalEntry
from monitoring.models.meters import Installation
from monitoring.plotting import thinned
from monitoring.services.store import load_readings
from projects.services.access import COMMAND_LINE
from projects.services.assets import save_asset


@pytest.fixture
def counter(site):
    chp = save_asset(COMMAND_LINE, site.project, {"key": "chp", "kind": "cogeneration"})
    return site.add_channel(
        "NZR", asset=chp, input="power", unit="MWh", reading="counter", journal=True, max_rate=2
    )


def round_of(site, channel, at, value, route="journal/round", **more):
    return site.api("operator", "post", route, {"at": at, f"value_{channel.pk}": value, **more})


def test_a_round_takes_a_decimal_comma_and_saves_once(site, counter):
    for _ in range(2):
        round_of(site, counter, "2024-01-01 08:00", "12,5", once_key="sheet-1")
    entry = JournalEntry.objects.get()
    assert site.values("NZR") == [12.5]
    assert entry.at == datetime(2024, 1, 1, 8, tzinfo=UTC) < entry.created_at
    assert "12.5" in site.open("operator", "journal-round").text


@pytest.mark.parametrize(
    ("value", "doubt"), [(90, "went backwards"), (9000, "cannot rise so fast")]
)
def test_a_doubtful_value_is_questioned_before_it_is_saved(site, counter, value, doubt):
    round_of(site, counter, "2024-01-01 08:00", 100)
    (question,) = round_of(site, counter, "2024-01-02 08:00", value).json()["confirmed"]
    assert (doubt in question, site.values("NZR")) == (True, [100])
    round_of(site, counter, "2024-01-02 08:00", value, confirmed=question[-9:-1])
    assert site.values("NZR") == [100, value]


def test_a_swapped_counter_is_compared_with_its_opening_reading(site, counter):
    def add_meter(tag, *channels):
        fields = {"tag": tag, "max_error": 0, "channels": channels}
        return site.api("administrator", "post", "meters", fields).json()["id"]

    served = Installation.objects.get(meter=add_meter("old", counter.pk))
    round_of(site, counter, "2024-01-01 08:00", 100)
    swap = {"at": "2024-01-01 12:00", "closing_reading": 104, "opening_reading": 5}
    swap["meter"] = add_meter("new")
    site.api("administrator", "post", f"installations/{served.pk}/swap", swap)
    (question,) = round_of(site, counter, "2024-01-02 08:00", 120).json()["confirmed"]
    assert "cannot rise so fast: it stood at 5." in question
    round_of(site, counter, "2024-01-02 08:00", 25)
    (question,) = round_of(site, counter, "2024-01-03 08:00", 20).json()["confirmed"]
    assert ("it stood at 25." in question, site.values("NZR")) == (True, [100, 25])


def test_an_impossible_share_is_questioned(site):
    share = site.add_channel(
        "by_hand", input="methane", unit="%", reading="level", journal=True, hand_interval="1 h"
    )
    assert "above 99" in round_of(site, share, "2024-01-01 08:00", 405).json()["confirmed"][0]


def test_a_second_value_for_the_same_time_must_be_an_amendment(site, counter):
    first = round_of(site, counter, "2024-01-01 08:00", 100).json()["id"]
    assert "amend" in round_of(site, counter, "2024-01-01 08:00", 101).json()["at"][0]
    route = f"journal/{first}/amend-round"
    assert "reason" in round_of(site, counter, "2024-01-01 08:00", 101, route).json()
    second = round_of(site, counter, "2024-01-01 08:00", 101, route, reason="Misread").json()["id"]
    assert site.values("NZR") == [101]
    assert JournalEntry.objects.get(pk=first).readings[0]["value"] == 100
    assert (
        round_of(site, counter, "2024-01-01 08:00", 102, route, reason="Again").status_code == 409
    )
    site.post("operator", "journal-strike-out", second, reason="Wrong counter")
    assert site.values("NZR") == []


def test_the_grid_stores_months_and_wants_a_reason_for_a_change(site):
    share = site.add_channel(
        "lab", input="methane", unit="%", reading="level", journal=True, hand_interval="1 month"
    )

    def send(value, **more):
        cells = {f"cell_{share.pk}_2024-01": 40, f"cell_{share.pk}_2024-02": value}
        return site.api("operator", "post", "journal/figures", {"year": 2024, **cells, **more})

    send("41,5")
    assert "reason" in send(42).json()
    send(42, reason="The laboratory corrected it")
    stored = load_readings([share])[share.pk]
    assert stored.values.tolist() == [40, 42]
    assert ((stored.end_ms - stored.start_ms) / DAY_MS).tolist() == [31, 29]


def test_entries_are_searched_and_exported_as_text(site):
    photo = SimpleUploadedFile("leak.jpg", b"photo")
    for title, more in (("=cmd|' /c calc'!A1", {"attachments": photo}), ("Filter changed", {})):
        site.post(
            "operator", "journal-add", kind="inspection", title=title, at="2024-01-01 08:00", **more
        )
    (found,) = site.api("verifier", "get", "journal", {"text": "CALC"}).json()["results"]
    assert len(found["files"]) == 1
    assert b"'=cmd" in site.open("verifier", "journal-export", **{"as": "csv"}).getvalue()
    sheet = openpyxl.load_workbook(
        io.BytesIO(site.open("verifier", "journal-export", **{"as": "xlsx"}).getvalue())
    ).active
    assert (sheet["F3"].value, sheet["F3"].data_type) == ("=cmd|' /c calc'!A1", "s")


def test_a_thinned_line_keeps_its_extremes():
    values = np.sin(np.arange(100_000) / 50)
    values[[777, 88_888]] = -5, 9
    kept = values[thinned(values)]
    assert (kept.min(), kept.max(), len(kept) < 1300) == (-5, 9, True)


def test_the_explorer_tells_completeness_and_exports(site):
    site.bring("time,flow\n2024-01-07 00:00,5\n2024-01-07 06:00,5\n", interval="3 h")
    asked = {
        "channel": site.channel("flow").pk,
        "first_day": "2024-01-06",
        "last_day": "2024-01-08",
    }
    assert site.api("verifier", "get", "readings/completeness", asked).json()["channels"] == {
        "flow": [100, 25, 0]
    }
    assert site.api("verifier", "get", "readings", asked).json()["count"] == 98
    lines = (
        site.open("verifier", "explorer-export", **asked)
        .getvalue()
        .decode("utf-8-sig")
        .splitlines()
    )
    assert lines[:2] == ["Start (UTC),flow [Nm3/h]", "2024-01-06T00:00:00+00:00,1001.0"]


def test_the_grid_questions_a_figure_that_is_out_of_line(site):
    share = site.add_channel(
        "lab", input="methane", unit="%", reading="level", journal=True, hand_interval="1 month"
    )
    cells = {"year": 2024, f"cell_{share.pk}_2024-01": 5.1, f"cell_{share.pk}_2024-02": 52}
    (question,) = site.api("operator", "post", "journal/figures", cells).json()["confirmed"]
    assert ("lab, 2024-02: That is more than five" in question, site.values("lab")) == (True, [])
    assert site.post("operator", "journal-figures", **cells).text.count("aria-invalid") == 1
    site.api("operator", "post", "journal/figures", cells | {"confirmed": question[-9:-1]})
    assert site.values("lab") == [5.1, 52]


def test_the_explorer_opens_on_days_that_have_passed(site):
    site.bring("time,flow\n2099-01-01 00:00,5\n", interval="1 h")
    assert f'value="{site.project.today()}"' in site.open("verifier", "explorer").text
