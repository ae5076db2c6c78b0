"""Alberta's clocks were to go back in November 2026. The rules of 2026 keep them at UTC-6."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest
from msgspec.structs import replace

from calculations.engine.calculation import calculate
from calculations.engine.fingerprint import fingerprint
from calculations.engine.storage import dump, load_inputs
from calculations.services.pinning import calculate_days
from monitoring.folders.loading import load_folder
from monitoring.models.deliveries import Delivery
from monitoring.recipes import from_original
from projects.services.access import COMMAND_LINE
from tests.fixtures.site import command
from tests.instance import ROOT

DAY = date(2026, 12, 1)
MIDNIGHT_UTC_MS, HOUR_MS = 1_796_083_200_000, 3_600_000
OLD_RULES = "2026-11-20T00:00:00-07:00 MST; 2026-12-20T00:00:00-07:00 MST"
EXAMPLE_T = 126  # the example's day, wherever it lies


@pytest.fixture
def alberta(db, tmp_path):
    folder = Path(shutil.copytree(ROOT / "examples/flare", tmp_path / "flare"))
    for name, old, new in [
        ("project.toml", "Europe/Kyiv", "America/Edmonton"),
        ("project.toml", "2023-11-20", "2026-11-20"),
        ("january.csv", "2024-01-01", "2026-12-01"),
    ]:
        (folder / name).write_text((folder / name).read_text().replace(old, new))
    return load_folder(COMMAND_LINE, folder)[0]


def first_reading_ms(delivery, recipe):
    readings = from_original(delivery.file.read(), delivery.settings, recipe)
    return next(iter(readings.values())).start_ms[0]


def test_the_file_and_the_period_are_cut_by_the_same_rules(alberta):
    results = calculate_days(alberta, DAY, DAY).results

    assert results.claimable == EXAMPLE_T
    assert "data_gap" not in [check.code for check in results.checks]


def test_a_delivery_is_read_again_by_the_offsets_that_it_pinned(alberta):
    delivery = Delivery.objects.get()
    under_old_rules = delivery.recipe | {"zone_offsets": OLD_RULES}

    assert delivery.recipe["zone_offsets"].startswith("2026-11-29T00:00:00-06:00")
    assert first_reading_ms(delivery, delivery.recipe) == MIDNIGHT_UTC_MS + 6 * HOUR_MS
    assert first_reading_ms(delivery, under_old_rules) == MIDNIGHT_UTC_MS + 7 * HOUR_MS


def test_a_run_is_calculated_again_by_the_offsets_that_it_pinned(alberta):
    today = calculate_days(alberta, DAY, DAY)
    an_hour_later = {
        key: type(own)(own.start_ms + HOUR_MS, own.end_ms + HOUR_MS, own.values, own.delivery_ids)
        for key, own in today.readings.items()
    }
    stored = dump(replace(today.inputs, zone_offsets=OLD_RULES))

    results = calculate(load_inputs(stored), an_hour_later).results

    assert today.inputs.zone_offsets.startswith("2026-11-30T00:00:00-06:00")
    assert results.total == pytest.approx(today.results.total)


def test_other_offsets_give_another_fingerprint(alberta):
    pinned = calculate_days(alberta, DAY, DAY).inputs
    under_old_rules = load_inputs(dump(replace(pinned, zone_offsets=OLD_RULES)))

    assert fingerprint(load_inputs(dump(pinned)), {}) == fingerprint(pinned, {})
    assert fingerprint(under_old_rules, {}) != fingerprint(pinned, {})


def test_a_pack_with_no_offsets_replays_by_the_rules_that_made_it():
    """Commit ed2d5d7 made it on a machine with the rules of 2025."""
    pack = ROOT / "tests/releases/ed2d5d7/edmonton-pack.zip"

    assert json.loads(command("replay", pack, "--json")[0])["claimable"] == EXAMPLE_T
