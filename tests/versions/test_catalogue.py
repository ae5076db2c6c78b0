"""A later version is a file beside the first, and a project keeps the one that it began with."""

import pytest
from django.core.management.base import CommandError

from monitoring.folders.loading import load_folder
from projects import methodologies
from projects.errors import Refusal
from projects.services.access import COMMAND_LINE
from tests.fixtures.people import api_for, make_user
from tests.fixtures.site import command
from tests.fixtures.solar import SOLAR, SOLAR_2, roof_folder


@pytest.fixture
def two_versions(own_folder):
    (own_folder / "solar.v2.toml").write_text(SOLAR_2)
    return own_folder


def test_versions_are_in_the_order_of_their_numbers(two_versions):
    (two_versions / "solar.v10.toml").write_text('based_on = "solar.v2"\nversion = "10"')

    assert [each.version for each in methodologies.versions("solar")] == ["1", "2", "10"]
    assert methodologies.get("solar").version == "10"
    later = methodologies.later_versions(methodologies.get("solar", "2"))
    assert [each.version for each in later] == ["10"]
    assert "version 2" in command("methodology", "reference", "solar", "2")[0]


def test_an_older_key_that_looks_like_a_version_stays_a_methodology_of_its_own(own_folder):
    (own_folder / "solar.v2.toml").write_text(SOLAR.replace('"solar"', '"solar.v2"'))

    assert methodologies.get("solar.v2").key == "solar.v2"
    assert [each.version for each in methodologies.versions("solar")] == ["1"]


def test_a_file_must_state_the_version_in_its_name(own_folder):
    (file := own_folder / "solar.v3.toml").write_text(SOLAR_2)
    with pytest.raises(CommandError, match='Write version = "3"'):
        command("methodology", "check", file)


@pytest.mark.parametrize(
    ("line", "version"),
    [("", "2"), ('methodology_version = "1"', "1"), ("methodology_version = 1", "1")],
)
def test_a_new_project_takes_the_newest_unless_it_names_one(
    db, tmp_path, two_versions, line, version
):
    project, _ = load_folder(COMMAND_LINE, roof_folder(tmp_path / "roof", line))
    assert project.methodology.version == version


@pytest.mark.parametrize("number", ["7", "0"])
def test_an_unknown_version_is_refused_with_the_known_ones(db, tmp_path, two_versions, number):
    with pytest.raises(Refusal, match=f"no version “{number}”. Its versions are: 1, 2"):
        load_folder(COMMAND_LINE, roof_folder(tmp_path / "roof", f"methodology_version = {number}"))


def test_a_new_file_changes_nothing_for_a_project_even_if_it_is_faulty(roof):
    for text in (SOLAR_2, "not TOML"):
        roof.release(text)
        load_folder(COMMAND_LINE, roof.folder)
        assert roof.reductions_t(1, 2) == pytest.approx(48)
        assert roof.open("project_manager", "project-home").status_code == 200


def test_a_folder_cannot_move_an_existing_project(roof):
    roof.release()
    with pytest.raises(Refusal, match=r"is on version 1\. Its project manager can adopt"):
        load_folder(COMMAND_LINE, roof_folder(roof.folder, 'methodology_version = "2"'))


def test_a_first_file_may_call_its_version_anything(roof):
    roof.release(SOLAR.replace('version = "1"', 'version = "2024-draft"'), "solar.toml")
    assert roof.reductions_t(1, 2) == pytest.approx(48)
    assert methodologies.get("solar", "2024-draft").key == "solar"


def test_the_api_lists_versions_and_creates_a_project_on_one(db, two_versions):
    client = api_for(make_user("founder"))
    (solar,) = [
        each for each in client.get("/api/v1/methodologies/").json() if each["key"] == "solar"
    ]
    assert [each["version"] for each in solar["versions"]] == ["1", "2"]
    assert solar["changes"] == ["Losses in the grid are deducted."]

    asked = {"methodology_key": "solar", "time_zone": "UTC"}
    old = client.post("/api/v1/projects/", asked | {"name": "Old", "methodology_version": 1})
    new = client.post("/api/v1/projects/", asked | {"name": "New"})
    assert [each.json()["methodology_version"] for each in (old, new)] == ["1", "2"]
    wrong = client.post("/api/v1/projects/", asked | {"name": "No", "methodology_version": "9"})
    assert "no version “9”" in wrong.json()["methodology_version"][0]
