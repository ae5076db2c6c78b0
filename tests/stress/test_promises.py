"""The two promises of docs/slips.md, for each bundled methodology and its sound plants."""

import re
import tomllib
from functools import cache
from pathlib import Path

import pytest
from msgspec.structs import replace

from calculations.stress.plants import plant_in
from calculations.stress.slips import PlantData
from calculations.stress.sweep import Verdict, sweep
from projects import methodologies
from projects.methodologies import catalogue

ROOT = Path(__file__).parents[2]
PLANTS = {
    file.parent: tomllib.loads(file.read_text())["methodology"]
    for file in sorted(ROOT.glob("tests/sound_plants/*/project.toml"))
}
BUNDLED = sorted(key for key, file in catalogue.files().items() if file.parent == catalogue.BUNDLED)
# Its claim is a small difference of large figures. Every other claim is held to the first promise.
MAY_DOUBLE = {"am0115"}
# These tell of what happened at the plant, and not of a mistake.
SOUND_CHECKS = {
    "no_flame",
    "flare_temperature_outside_limits",
    "flare_flow_outside_limits",
    "capped",
    "cold_flare",
}


def plants_of(key):
    return [folder for folder, methodology in PLANTS.items() if methodology == key]


def never_doubles(key):
    return methodologies.get(key).claims_credits and key not in MAY_DOUBLE


@cache
def swept(folder, with_ranges=True):
    plant = plant_in(folder)
    if not with_ranges:
        meters = (replace(each, range_low=None, range_high=None) for each in plant.inputs.meters)
        plant = PlantData(replace(plant.inputs, meters=tuple(meters)), plant.readings)
    return sweep(plant)


def listed_in_docs():
    """Return the methodology, subject and kind of each slip that no arithmetic can see."""
    page = (ROOT / "docs" / "slips.md").read_text()
    section = page.split("## What no arithmetic can see")[1].split("\n## ")[0]
    listed = set()
    for row in re.findall(r"^\| `.*", section, re.MULTILINE):
        *named, _when, look_at = row.strip("|").split("|")
        keys, subjects, kinds = (re.findall(r"`(.+?)`", cell) for cell in named)
        assert look_at.strip()
        listed |= {(key, subject, kind) for key in keys for subject in subjects for kind in kinds}
    return listed


def in_words(trials):
    return [f"{trial.slip}: {trial.figure} × {trial.ratio:.3g}" for trial in trials]


@pytest.mark.parametrize("key", BUNDLED)
def test_each_bundled_methodology_has_a_sound_plant(key):
    assert plants_of(key), f"Add a project folder for {key} to tests/sound_plants."


@pytest.mark.parametrize("folder", PLANTS, ids=lambda folder: folder.name)
def test_a_sound_plant_raises_nothing_under_the_newest_version_and_slips_pay_at_it(folder):
    found = swept(folder)
    assert found.methodology.version == methodologies.get(PLANTS[folder]).version
    assert {check.code for check in found.sound.checks} <= SOUND_CHECKS
    assert {Verdict.BLOCKED, Verdict.WARNED} & {trial.verdict for trial in found.trials}


@pytest.mark.parametrize("key", [key for key in BUNDLED if never_doubles(key)])
def test_no_slip_doubles_the_claim_of_a_mine_whose_meters_have_ranges(key):
    assert [each for folder in plants_of(key) for each in in_words(swept(folder).doubling)] == []


@pytest.mark.parametrize("key", BUNDLED)
def test_the_slips_that_pay_with_no_check_are_exactly_those_in_the_docs(key):
    sweeps = [swept(folder) for folder in plants_of(key)]
    if never_doubles(key):  # the second promise also holds for a mine with no ranges
        sweeps += [swept(folder, with_ranges=False) for folder in plants_of(key)]
    unnoticed = {(key, t.slip.subject, t.slip.kind): t for each in sweeps for t in each.unnoticed}
    listed = {slip for slip in listed_in_docs() if slip[0] == key}
    assert in_words(trial for slip, trial in unnoticed.items() if slip not in listed) == []
    assert listed - set(unnoticed) == set()


def test_the_docs_list_slips_of_bundled_methodologies_only():
    assert {key for key, _subject, _kind in listed_in_docs()} <= set(BUNDLED)
