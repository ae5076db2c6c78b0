"""What every form does alike."""

import html
import re

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from monitoring.models.journal import JournalEntry
from projects.web.fields import NumberField
from tests.fixtures.people import api_for, client_for
from tests.fixtures.site import FlareSite

ENTRY = {"kind": "inspection", "title": "Leak", "at": "2024-01-01 08:00"}


@pytest.mark.parametrize(
    ("typed", "number"),
    [("12,5", 12.5), ("16,530.5", 16530.5), ("16.530,5", 16530.5), ("1,250,000", 1250000)],
)
def test_a_number_is_taken_as_people_write_it(typed, number):
    assert NumberField().clean(typed) == number


@pytest.mark.parametrize(
    ("typed", "answer"), [("1,250", "Is that 1250 or 1.250"), ("1,25,0", "Enter a number")]
)
def test_a_number_that_could_be_two_is_asked_about(typed, answer):
    with pytest.raises(ValidationError, match=answer):
        NumberField().clean(typed)


def kept_after_a_slip(site):
    photo = SimpleUploadedFile("leak & crack.jpg", b"photo")
    page = site.post("operator", "journal-add", **ENTRY | {"at": "noon"}, attachments=photo).text
    return {
        "kept-attachments": html.unescape(re.search('"kept-attachments" value="(.*?)"', page)[1])
    }


def test_a_file_need_not_be_chosen_again_after_a_slip(site):
    site.post("operator", "journal-add", **ENTRY, **kept_after_a_slip(site))
    (file,) = JournalEntry.objects.get().files
    assert (file.name, file.read()) == ("leak & crack.jpg", b"photo")


def test_a_kept_file_stays_in_its_project(site, tmp_path):
    other = FlareSite(tmp_path / "other", slug="other")
    other.post("operator", "journal-add", **ENTRY, **kept_after_a_slip(site))
    assert not JournalEntry.objects.get().files


def test_a_mistyped_api_route_is_answered_in_json(site):
    answer = api_for(site.team.operator).get("/api/v1/projets/")
    assert (answer.status_code, "/api/v1/docs/" in answer.json()["detail"]) == (404, True)
    assert "<html" in client_for(site.team.operator).get("/projets/").text
