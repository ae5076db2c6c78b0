"""What a device relies on when it sends a waiting entry, and which rounds are due."""

import io
from datetime import UTC, datetime, time, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone
from PIL import Image

from monitoring.models.journal import JournalAttachment, JournalEntry
from monitoring.services.rounds import plan_rounds, round_status
from tests.fixtures.people import client_for


@pytest.fixture
def share(site):
    return site.add_channel(
        "by_hand", input="methane", unit="%", reading="level", journal=True, hand_interval="15 min"
    )


def send(site, fields, session=None):
    """As the operator's device does."""
    author = site.team.operator
    fields = {"once_key": "abc1", "at": "2024-01-01T08:00"} | fields
    url, headers = site.project.url("journal-round"), {"X-Author": str(author.pk)}
    return client_for(session or author).post(url, fields, headers=headers)


def test_an_entry_sent_again_is_not_questioned_again(site, share):
    fields = {f"value_{share.pk}": "40", "written_at": "2024-01-01T08:03:00Z"}
    first = send(site, fields).json()
    # Beside this earlier round, 40 would be questioned.
    earlier = {"at": "2024-01-01T07:00", "confirmed_fields": f"value_{share.pk}"}
    send(site, earlier | {f"value_{share.pk}": "4", "once_key": "abc2"})
    assert send(site, fields).json() == first
    assert site.values("by_hand") == [4, 40]
    entry = JournalEntry.objects.first()
    assert entry.written_at == datetime(2024, 1, 1, 8, 3, tzinfo=UTC)
    assert "sent it later" in site.open("verifier", "journal-entry", entry.pk).text


def test_another_persons_session_neither_sends_an_entry_nor_gets_a_copy(site, share):
    other = site.team.plant_manager
    assert send(site, {f"value_{share.pk}": "40"}, session=other).status_code == 409
    assert not JournalEntry.objects.exists()
    headers = {"X-Copy-For": str(site.team.operator.pk)}
    url = site.project.url("journal-round")
    assert client_for(other).get(url, headers=headers).status_code == 409


def test_only_the_values_that_were_read_again_pass_unquestioned(site, share):
    name = f"value_{share.pk}"
    refusal = send(site, {name: "140", "confirmed_fields": "at"}).json()["refusal"]
    assert (list(refusal["questions"]), refusal["errors"]) == ([name], {})
    send(site, {name: "140", "confirmed_fields": name})
    assert site.values("by_hand") == [140]


def test_a_value_of_a_channel_that_left_the_round_is_not_dropped(site, share):
    refusal = send(site, {f"value_{share.pk}": "40", "value_0": "17"}).json()["refusal"]
    assert "17 is no longer read on rounds" in refusal["errors"]["__all__"][0]
    assert not JournalEntry.objects.exists()


def test_each_person_has_a_key_of_their_own_and_the_device_page_names_nobody(site):
    operator, manager = client_for(site.team.operator), client_for(site.team.plant_manager)
    keys = [
        each.get("/device/session/").json().get("key") for each in (operator, manager, Client())
    ]
    assert keys[0] != keys[1] and keys[2] is None
    assert operator.get("/device/").content == Client().get("/device/").content


def test_a_round_counts_for_the_nearest_planned_time(site, share, monkeypatch):
    day = datetime(2024, 3, 1, tzinfo=UTC)
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: day)
        plan_rounds(site.team.plant_manager, site.project, [time(6), time(14), time(22)])
    for key, at in (("a", "2024-03-01T05:10"), ("b", "2024-03-02T01:30")):
        send(site, {f"value_{share.pk}": "40", "at": at, "once_key": key})
    status = round_status(site.project, day + timedelta(hours=31))
    assert [str(each) for each in status.missed] == ["1 Mar 2024, 14:00 UTC"]
    assert (str(status.due), status.upcoming.at.hour) == ("2 Mar 2024, 06:00 UTC", 14)


def test_with_no_planned_times_a_round_a_day_is_expected_from_the_first(site, share):
    assert round_status(site.project).missed == []
    send(site, {f"value_{share.pk}": "40"})
    status = round_status(site.project, datetime(2024, 1, 4, 9, tzinfo=UTC))
    assert [str(each) for each in status.missed] == ["3 Jan 2024", "2 Jan 2024"]
    assert str(status.due) == "4 Jan 2024"


def test_the_api_sets_the_times(site, share):
    def set_times(text):
        return site.api("plant_manager", "post", "journal/round-times", {"times": text})

    assert "“25:00” is not a time" in set_times("6, 25:00").json()["times"][0]
    set_times("18.30; 6")
    assert site.api("verifier", "get", "journal/rounds-due").json()["times"] == ["06:00", "18:30"]


def test_a_thumbnail_is_small_and_upright_and_a_broken_photo_gets_a_symbol(site):
    photo, exif = io.BytesIO(), Image.Exif()
    exif[0x0112] = 6  # the camera was held on its side
    Image.new("RGB", (1600, 800)).save(photo, "JPEG", exif=exif)
    files = [SimpleUploadedFile("a.JPG", photo.getvalue()), SimpleUploadedFile("b.png", b"no")]
    fields = {"kind": "event", "title": "Leak", "at": "2024-01-01 08:00", "attachments": files}
    site.post("operator", "journal-add", **fields)
    sound, broken = (
        site.open("verifier", "journal-thumbnail", each.pk)
        for each in JournalAttachment.objects.all()
    )
    assert Image.open(io.BytesIO(sound.content)).size == (160, 320)
    assert broken.url.endswith("no-preview.svg")
    assert site.open("verifier", "journal").text.count("/journal/photos/") == 2
