"""What bears on a claim besides the readings goes into an exported folder, and not into a copy."""

from datetime import UTC, date, datetime

from calculations.models.waivers import Waiver
from calculations.services.pinning import pin
from calculations.services.waivers import approvals_allowed, record_waiver
from monitoring.folders.loading import load_folder
from monitoring.models.channels import Channel
from monitoring.models.mappings import FileMapping
from monitoring.services.channels import save_channel
from monitoring.services.journal import add_entry
from monitoring.services.periods import save_period
from projects.models import Asset, CreditingPeriod
from projects.services.access import COMMAND_LINE
from projects.services.assets import remove_asset, save_asset
from projects.services.files import store_file
from projects.services.versions import methodology_on
from reports.services.adoption import adopt_version
from tests.fixtures.site import command
from tests.setting_up.test_starting import CASES, DETAILS, loaded_again, start


def test_a_recorded_approval_and_an_earlier_version_are_carried(db, tmp_path):
    source = tmp_path / "in"
    source.mkdir()
    for path in (CASES / "lng-case-2").iterdir():
        (source / path.name).write_bytes(path.read_bytes())
    description = source / "project.toml"
    lines = description.read_text().splitlines()
    kept = [line for line in lines if not line.startswith("methodology_version")]
    description.write_text("\n".join(['methodology_version = "1"', *kept]))
    project, _ = load_folder(COMMAND_LINE, source)
    first_version = project.methodology.version
    year = CreditingPeriod.objects.first().first_day.year + 1
    period = save_period(COMMAND_LINE, project, date(year, 1, 1), date(year, 12, 31))
    adopt_version(COMMAND_LINE, project, "2", period, "It has more guards.")
    project.refresh_from_db()
    days = {"first_day": period.first_day, "last_day": period.last_day}
    terms = {
        "code": next(iter(approvals_allowed(project.methodology))),
        "reference": "EB 1",
        **days,
    }
    evidence = store_file(COMMAND_LINE, project, "decision.txt", b"Approved")
    record_waiver(COMMAND_LINE, project, evidence=evidence, **terms)

    again = loaded_again(project, tmp_path / "out")
    assert methodology_on(again, date(year - 1, 12, 31)).version == first_version != "2"
    assert methodology_on(again, date(year, 1, 1)).version == "2"
    assert Waiver.objects.get(project=again, **terms).evidence.read() == b"Approved"
    assert "can be higher" in (tmp_path / "out" / "project.toml").read_text().replace("\n# ", " ")


def test_repairs_and_the_causes_of_releases_are_carried(db, tmp_path):
    project, _ = load_folder(COMMAND_LINE, CASES.parent / "sound_plants" / "eu-mine")
    asset = Asset.objects.filter(project=project).first()
    at, ended_at = (datetime(2025, 3, 2, hour, tzinfo=UTC) for hour in (6, 9))
    values = {"at": at, "ended_at": ended_at, "asset": asset}
    add_entry(COMMAND_LINE, project, values | {"kind": "event", "title": "A seal broke"})
    repair = {"kind": "maintenance", "title": "New sensor", "downtime": True}
    add_entry(COMMAND_LINE, project, values | repair)

    again = loaded_again(project, tmp_path / "out")
    inputs = pin(again, at.date(), at.date()).scope.inputs
    assert [each.asset for each in inputs.repairs] == [asset.key]
    assert inputs.release_events == pin(project, at.date(), at.date()).scope.inputs.release_events
    assert inputs.release_events


def test_the_stop_of_a_removed_asset_does_not_spoil_the_folder(site, tmp_path):
    spare = save_asset(COMMAND_LINE, site.project, {"key": "spare", "kind": "flare"})
    stop = {"kind": "event", "title": "Off", "downtime": True, "asset": spare}
    add_entry(COMMAND_LINE, site.project, stop | {"at": datetime(2024, 1, 2, tzinfo=UTC)})
    remove_asset(COMMAND_LINE, spare, "Sold")
    assert Asset.objects.filter(project=loaded_again(site.project, tmp_path / "out")).count() == 1
    assert "no backup" in command("export_folder", "flare", tmp_path / "other")[0]


def test_a_copy_takes_neither_a_stated_source_nor_an_overruled_time_zone(site):
    save_channel(COMMAND_LINE, site.project, {"other_source": "Invoices"}, site.channel("ch4"))
    FileMapping.objects.update(options={"time_zone": "Europe/Kyiv", "zone_overrules_file": True})
    start(site.team.operator, "copy", source="flare", **DETAILS)
    assert Channel.objects.get(project__slug="second", key="ch4").other_source == ""
    assert FileMapping.objects.get(project__slug="second").options == {}
