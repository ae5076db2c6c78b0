"""`mrv methodology stress`. No test here asks for the database, so using it would fail."""

import re
import shutil
from datetime import date
from io import StringIO
from pathlib import Path

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from calculations.engine.calculation import calculate
from calculations.engine.results import contract_json
from calculations.stress.plants import plant_in
from calculations.stress.slips import slips_of
from calculations.stress.sweep import sweep
from projects.errors import Refusal
from tests.engine.cases import CASES, FOLDER, assert_answers, load_case

FLARE = Path(__file__).parents[1] / "sound_plants" / "mine-flare"


def stress(*arguments):
    printed = StringIO()
    call_command("methodology", "stress", *map(str, arguments), stdout=printed)
    return printed.getvalue()


def changed_flare(tmp_path, old, new):
    folder = shutil.copytree(FLARE, tmp_path / "flare")
    text = (folder / "project.toml").read_text()
    assert old in text
    (folder / "project.toml").write_text(text.replace(old, new))
    return folder


@pytest.mark.parametrize("name", CASES)
def test_a_folder_gives_its_worked_answers_without_the_database(name):
    inputs, _, expected = load_case(name)
    plant = plant_in(FOLDER / name, inputs.first_day, inputs.last_day)
    assert_answers(contract_json(calculate(plant.inputs, plant.readings).results), expected)


def test_it_lists_every_slip_with_its_effect_and_checks():
    printed = stress(FLARE, "--all", "--from", "2024-01-02", "--to", "2024-01-02")
    assert "from 2024-01-02 to 2024-01-02" in printed
    assert re.search(r"parameter rho_CH4 +×1000 +impossible_parameter +ER \+99,900.0 %", printed)
    assert re.search(r"asset flare +entered twice +counted_twice +ER \+100.0 %", printed)
    assert re.search(r"channel flow +×0.1 +- +ER -90.0 %", printed)
    unnoticed = printed.split("These pay with no check:")[1]
    assert re.search(r"channel pressure +as mmHg +- +ER \+33.3 %", unnoticed)
    assert "rho_CH4" not in unnoticed


def test_it_finds_what_a_methodology_without_guards_lets_through(tmp_path):
    folder = changed_flare(tmp_path, "format = 1", 'format = 1\nmethodology_version = "1"')
    printed = StringIO()
    with pytest.raises(CommandError, match="Some slips get through"):
        call_command("methodology", "stress", str(folder), "--strict", stdout=printed)
    doubling = printed.getvalue().split("These double the claim")[1].split("These pay")[0]
    assert re.search(r"parameter rho_CH4 +×1000 +- ", doubling)


def test_the_seed_settles_when_faults_begin():
    def blanked(seed):
        slips = slips_of(plant_in(FLARE), seed)
        (plant,) = (
            each for slip, each in slips if str(slip) == "channel flow from midway: blanked"
        )
        return plant.readings["flow"].start_ms

    assert np.array_equal(blanked(1), blanked(1))
    assert len(blanked(1)) != len(blanked(2))


@pytest.mark.slow
def test_several_processes_find_what_one_does(monkeypatch):
    monkeypatch.setattr("calculations.stress.sweep.SLIPS_FOR_ONE_PROCESS", 50)
    plant = plant_in(FLARE, last=date(2024, 1, 1))
    assert sweep(plant, processes=2).trials == sweep(plant).trials


def test_the_days_are_the_creditable_ones_with_readings(tmp_path):
    inputs = plant_in(
        changed_flare(tmp_path, "{ from = 2024-01-01,", "{ from = 2024-01-03,")
    ).inputs
    assert (inputs.first_day, inputs.last_day) == (date(2024, 1, 3), date(2024, 1, 4))


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("date = 2024-01-01", "date = 2021-01-01", "blocked before any slip. Meter"),
        ("range_high = 1800", "range_high = 18", "no result above zero"),
        ("{ from = 2024-01-01,", "{ from = 2025-01-01,", "No day from 2024-01-01 to 2024-01-04"),
        ('"acm0008-ji0077"', '"acm0008-ji077"', "acm0008-ji0077"),
        ('"UTC"', '"Mars/Olympus"', "not a time zone"),
        ('unit = "m3/h", reading', 'unit = "kg", reading', "Channel flow"),
        ('"15 min" }', '"15 min", columns = { flux = "flow" } }', "flux"),
        ('"15 min" }', '"15 min", columns = { flow = "gas" } }', "gas"),
        ('"15 min" }', '"often" }', "often"),
        ("calibration_months", "calibration_moths", "calibration_months"),
    ],
)
def test_a_folder_that_cannot_be_swept_is_refused_with_the_reason(tmp_path, old, new, said):
    with pytest.raises((CommandError, Refusal), match=said):
        stress(changed_flare(tmp_path, old, new))


def test_it_needs_a_project_folder():
    with pytest.raises(CommandError, match="project folder"):
        stress("acm0008-ji0077")
