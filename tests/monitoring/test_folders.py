import json
from datetime import UTC, datetime

import pytest
from django.core.management.base import CommandError

from monitoring.models.deliveries import Delivery
from projects.errors import Refusal
from projects.models import AuditEvent, Project
from tests.engine.cases import CASES, FOLDER, assert_answers
from tests.fixtures.site import command, flare_folder
from tests.instance import ROOT

REAL_CASE = ROOT.parent / "shared" / "cases" / "real-flare-day"


@pytest.mark.parametrize(
    "folder",
    [FOLDER / name for name in CASES] + [REAL_CASE] * REAL_CASE.exists(),
    ids=lambda folder: folder.name,
)
def test_load_and_calculate_meet_a_cases_answers(db, folder):
    expected = json.loads((folder / "expected.json").read_text())
    command("load", folder)
    days = ["--from", expected["from"], "--to", expected["to"]]
    assert_answers(json.loads(command("calculate", folder.name, *days, "--json")[0]), expected)
    assert "Figure" in command("calculate", folder.name, *days)[0]


def test_calculate_adds_the_uncertainty_when_asked(db):
    folder = FOLDER / "mine-uncertainty"
    expected = json.loads((folder / "expected.json").read_text())
    command("load", folder)
    asked = ["calculate", folder.name, "--from", expected["from"], "--to", expected["to"]]
    assert "uncertainty" not in json.loads(command(*asked, "--json")[0])
    found = json.loads(command(*asked, "--json", "--uncertainty")[0])["uncertainty"]
    for figure, answer in expected["uncertainty"].items():
        assert found[figure] == pytest.approx(answer, rel=1e-9)
    text = command(*asked, "--uncertainty")[0]
    assert "10.26" in text
    assert "Channels with no meter: flare_flame, winter_T, winter_p" in text


def test_loading_again_changes_nothing(db, tmp_path):
    command("load", flare_folder(tmp_path))
    events = AuditEvent.objects.count()
    assert "Nothing changed" in command("load", tmp_path)[0]
    assert AuditEvent.objects.count() == events


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time_zone", "timezone", "Did you mean “time_zone”"),
        (
            'reading = "rate"',
            'raeding = "rate"',
            "channel 1: Unknown key “raeding”. Did you mean “reading”",
        ),
        ('kind = "flare"', 'kind = "flare", nmae = "x"', "Did you mean “name”"),
        ('kind = "flare"', 'kind = "flair"', "Did you mean “flare”"),
        ('unit = "Nm3/h"', 'unit = "m3/h"', "channel flow.*needs a unit like Nm3/h"),
        ("value = 0.5", 'value = "half"', 'parameter 1.value: "half" .* Write a number without'),
        (
            'reading = "rate"',
            'reading = "Rate"',
            'channel 1.reading: .* Write "amount" or "counter"',
        ),
        ('"UTC"', '"UTC"\nestimate = 2024', "estimate: 2024 does not fit. Write a table"),
        ('"UTC"', '"UTC"\nend_of_operation = "31.12.2030"', "Write a date such as 2024-12-31"),
        ('meter = "FT-1"', 'meter = "FT-2"', "channel flow: Unknown meter"),
        ('"UTC"', '"Europe/Kiew"', "not a time zone"),
        ('"15 min"', '"quarterly"', "logger.csv.*not an interval"),
        ('interval = "15 min"', 'columns = { flw = "flow" }', "Unknown column “flw”"),
        ("format = 1", "format = ", "not valid TOML.*line 2"),
    ],
)
def test_a_fault_is_named_and_nothing_is_stored(db, tmp_path, old, new, message):
    description = flare_folder(tmp_path) / "project.toml"
    description.write_text(description.read_text().replace(old, new))
    with pytest.raises(CommandError, match=message):
        command("load", tmp_path)
    assert not Project.objects.exists()


def test_import_uses_the_saved_mapping_and_is_all_or_nothing(site, tmp_path):
    good, clash = tmp_path / "good.csv", tmp_path / "clash.csv"
    good.write_text("TIME;Flow;other\n07.01.2024 00:00;5,5;1\n13.01.2024 00:00;6,5;1\n")
    clash.write_text("time,flow\n2024-01-01 00:00,7\n")
    with pytest.raises(
        CommandError, match=r"clash.csv, line 2: flow is 7 here, but 1001 .*--on-conflict"
    ):
        command("import", "flare", good, clash)
    assert len(site.values("flow")) == 576
    _, notes = command("import", "flare", good)
    assert "match no channel: other" in notes
    assert site.values("flow")[-2:] == [5.5, 6.5]
    assert Delivery.objects.first().end == datetime(2024, 1, 13, 0, 15, tzinfo=UTC)


def test_days_outside_the_crediting_period_are_refused(site):
    with pytest.raises(Refusal, match="2019-12-31 lies outside the crediting period"):
        command("calculate", "flare", "--from", "2019-12-31", "--to", "2024-01-01")
