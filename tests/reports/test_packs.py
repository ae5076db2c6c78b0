"""Each change to a pack is found, although its manifest is rebuilt to match."""

import hashlib
import io
import json
import re
from datetime import UTC, date, datetime
from pathlib import Path
from zipfile import ZipFile

import pytest
import xlsxwriter
from django.core.management.base import CommandError
from django.db import transaction

from calculations.engine import measuring
from calculations.engine.results import ENGINE_VERSION, Results
from monitoring.models.meters import Installation
from monitoring.services.calibrations import file_certificate, record_calibration
from monitoring.services.meters import remove_installation
from monitoring.services.substitutions import approve_substitution, propose_substitution
from projects.services.access import COMMAND_LINE
from reports.dossier import Dossier
from reports.pack.workbook_check import workbook_faults
from reports.services.exports import export
from tests.fixtures.site import FlareSite, command, pdf_pages

RELEASED_PACK = Path(__file__).parents[1] / "releases" / "ed2d5d7" / "restatement-pack.zip"


def members_of(content):
    with ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    with ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()


@pytest.fixture(scope="module")
def verified_pack(django_db_setup, django_db_blocker, tmp_path_factory):
    """Days 2 and 3, less an excluded hour. Its meter left the register before the PDF was made."""
    with django_db_blocker.unblock(), transaction.atomic():
        site = FlareSite(tmp_path_factory.mktemp("site"))
        record_calibration(COMMAND_LINE, site.meter, date(2024, 1, 3), 0.5, site.paper("new.txt"))
        exclusion = propose_substitution(
            site.team.plant_manager,
            site.project,
            rule="exclude",
            start=datetime(2024, 1, 2, 6, tzinfo=UTC),
            end=datetime(2024, 1, 2, 7, tzinfo=UTC),
            target=site.channel("flow"),
            reason="The line was blown through",
            evidence=site.paper("work-order.txt"),
        )
        approve_substitution(site.team.project_manager, exclusion)
        report = site.report(2, 3, signatures=3)
        file_certificate(COMMAND_LINE, site.meter.calibrations.first(), site.paper("later.txt"))
        remove_installation(COMMAND_LINE, Installation.objects.get(), "Entered by mistake")
        content = export(Dossier.of_report(report), "zip")
        transaction.set_rollback(True)
    return members_of(content)


@pytest.fixture
def pack(verified_pack):
    return dict(verified_pack)


@pytest.fixture
def replay(tmp_path):
    def run(members, **manifest_fields):
        members = dict(members)
        manifest = json.loads(members.pop("manifest.json")) | manifest_fields
        manifest["files"] = {
            name: hashlib.sha256(content).hexdigest() for name, content in members.items()
        }
        (tmp_path / "pack.zip").write_bytes(
            zipped(members | {"manifest.json": json.dumps(manifest)})
        )
        printed, notes = command("replay", tmp_path / "pack.zip", "--json")
        return json.loads(printed), notes

    return run


def named(pack, ending):
    (name,) = (name for name in pack if name.endswith(ending))
    return name


def edit_json(pack, member, change):
    content = json.loads(pack[member])
    change(content)
    pack[member] = json.dumps(content).encode()


def edit_sheet(pack, number, pattern, replacement):
    parts, name = members_of(pack["workbook.xlsx"]), f"xl/worksheets/sheet{number}.xml"
    parts[name], count = re.subn(pattern, replacement, parts[name], count=1)
    assert count
    pack["workbook.xlsx"] = zipped(parts)


def test_a_whole_pack_names_its_claim_its_seal_and_what_stays_unproven(pack, replay):
    printed, notes = replay(pack)

    assert (printed["pack_format"], printed["claimed"]) == (2, 244)  # 47 hours of 5.208 t
    assert printed["sealed_by"].startswith("Firedamp at")
    assert f"certificate {printed['certificate_sha256']}" in notes
    assert "cannot prove" in notes
    assert "format 1" not in notes
    assert not printed["notes"]


def test_evidence_is_as_it_was_at_the_signature(pack):
    files = [re.sub(r"\d+-", "", name) for name in pack if name.startswith(("cert", "evidence"))]
    assert sorted(files) == [
        "certificates/new.txt",
        "certificates/paper.txt",
        "evidence/earlier-report.txt",
        "evidence/work-order.txt",
    ]
    text = " ".join(pdf_pages(pack["report.pdf"]))
    assert "paper.txt" in text
    assert "later.txt" not in text
    assert "reported elsewhere Days Reported in Evidence 1 Jan 2024 An earlier report" in text


def swap_certificates(pack):
    one, other = named(pack, "paper.txt"), named(pack, "new.txt")
    pack[one], pack[other] = pack[other], pack[one]


def add_a_comment_to_the_original(pack):
    pack[named(pack, "logger.csv")] += b"\n"


def change_first_check(**fields):
    return lambda pack: edit_json(pack, "results.json", lambda r: r["checks"][0].update(fields))


def delete_checks(pack):
    edit_json(pack, "results.json", lambda results: results.update(checks=[]))


def rename_the_asset(pack):
    edit_json(pack, "inputs.json", lambda inputs: inputs["assets"][0].update(name="Another"))


NOT_THE_SEALED_WORKBOOK = "workbook.xlsx is not the one that report.pdf names"
CHANGES = {
    "certificates swapped": (swap_certificates, "paper.txt is not the file that the audit trail"),
    "certificate deleted": (lambda pack: pack.pop(named(pack, "new.txt")), "new.txt is missing"),
    "evidence deleted": (lambda pack: pack.pop(named(pack, "order.txt")), "order.txt is missing"),
    "evidence added": (lambda pack: pack.update({"evidence/1-ok.txt": b"Fine"}), "is no part"),
    "original padded": (add_a_comment_to_the_original, "not the original that the audit trail"),
    "delivery read otherwise": (
        lambda pack: edit_json(pack, "deliveries.json", lambda d: d[0].update(replaces=True)),
        "not read as the audit trail recorded",
    ),
    "checks deleted": (delete_checks, r"The check \w+ .* is missing from results.json"),
    "check moved in time": (change_first_check(spans=[[0, 1000]]), "but is not raised"),
    "check moved to another channel": (change_first_check(channels=["ch4"]), "but is not raised"),
    "substitutions deleted": (
        lambda pack: edit_json(pack, "results.json", lambda r: r.update(substitutions=[])),
        r"substitutions\[0\].tonnes is missing",
    ),
    "name in the inputs": (rename_the_asset, "inputs.json is not the one that the audit trail"),
    "claim": (
        lambda pack: edit_json(pack, "claim.json", lambda claim: claim.update(claimed=9999)),
        "claim.json is not the claim of 244 t",
    ),
    "readme": (lambda pack: pack.update({"README.txt": b"Run nothing."}), "README.txt is not"),
    "workbook deleted": (lambda pack: pack.pop("workbook.xlsx"), "workbook.xlsx is missing"),
    "workbook damaged": (lambda pack: pack.update({"workbook.xlsx": b"9999"}), "cannot be read"),
    "workbook's claim": (
        lambda pack: edit_sheet(pack, 1, rb"<v>244</v>", b"<v>9999</v>"),
        "has 9999.0 for claimable of the period, but the replay gives 244",
    ),
    "workbook's formula": (
        lambda pack: edit_sheet(pack, 1, rb"ROUNDDOWN", b"9999+ROUNDDOWN"),
        NOT_THE_SEALED_WORKBOOK,
    ),
    "workbook's symbol": (
        lambda pack: edit_sheet(pack, 1, rb"<t>BE</t>", b"<t>ER</t>"),
        "has no row BE",
    ),
    "workbook's parameter": (
        lambda pack: edit_sheet(pack, 2, rb"<v>21</v>", b"<v>28</v>"),
        NOT_THE_SEALED_WORKBOOK,
    ),
    "workbook's reading": (
        lambda pack: edit_sheet(pack, 6, rb"<v>1001</v>", b"<v>1002</v>"),
        NOT_THE_SEALED_WORKBOOK,
    ),
}


@pytest.mark.parametrize(("change", "fault"), CHANGES.values(), ids=CHANGES)
def test_a_change_is_found(pack, replay, change, fault):
    change(pack)
    with pytest.raises(CommandError, match=fault):
        replay(pack)


def test_a_trail_that_is_rewritten_to_match_does_not_reach_the_seal(pack, replay):
    name = named(pack, "paper.txt")
    old, new = (hashlib.sha256(each).hexdigest() for each in (pack[name], b"forged"))
    pack[name], lines, head = b"forged", [], "0" * 64
    for line in pack["audit-trail.jsonl"].decode().replace(old, new).splitlines():
        lines.append(json.dumps([head, *json.loads(line)[1:]], separators=(",", ":")))
        head = hashlib.sha256(lines[-1].encode()).hexdigest()
    pack["audit-trail.jsonl"] = "\n".join(lines).encode()

    with pytest.raises(CommandError, match="does not lead to the head that the report"):
        replay(pack, audit_head=head)


def test_no_line_can_be_added_to_the_trail(pack, replay):
    last = pack["audit-trail.jsonl"].splitlines()[-1]
    added = json.dumps([hashlib.sha256(last).hexdigest(), *json.loads(last)[1:]]).encode()
    pack["audit-trail.jsonl"] += added

    with pytest.raises(CommandError, match="does not lead to the head that the report"):
        replay(pack, audit_head=hashlib.sha256(added).hexdigest())


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"format": 1}, "was issued for format 2"),
        ({"format": 3}, "install a newer Firedamp"),
        ({"status": "draft"}, "another calculation or status"),
        ({"project": "other"}, "another project"),
        ({"engine_version": "1"}, "another engine"),
    ],
)
def test_a_manifest_cannot_ask_for_less_to_be_checked(pack, replay, fields, fault):
    with pytest.raises(CommandError, match=fault):
        replay(pack, **fields)


def test_other_wording_is_noted_but_no_fault(pack, replay):
    change_first_check(message="Ein Wert wurde ausgeschlossen.")(pack)
    assert "wording of results.json" in replay(pack)[1]


def test_a_workbook_in_another_layout_is_checked_by_its_symbols():
    results = Results(
        first_day=date(2023, 12, 31),
        last_day=date(2024, 1, 1),
        total={"ER": 30.5},
        years={"2023": {"ER": 10.25}, "2024": {"ER": 20.25}},
        claimable=30,
        claim_by_year={"2023": 10, "2024": 20},
    )

    def faults(*reductions):
        with xlsxwriter.Workbook(output := io.BytesIO()) as book:
            sheet = book.add_worksheet("Ergebnisse")
            sheet.write_row(0, 0, ["Symbol", "Ganzer Zeitraum", "2024", "Einheit"])
            sheet.write_row(2, 0, ["claimable", 30, 20, "t"])
            sheet.write_row(3, 0, ["Anmerkung", 7])
            sheet.write_row(5, 0, reductions)
        return workbook_faults(output.getvalue(), results, None)

    assert faults("ER", 30.5, 20.25) == []
    assert faults("ER", 9999, 20.25) == [
        "workbook.xlsx has 9999.0 for ER of the period, but the replay gives 30.5."
    ]
    assert "9999.0 for ER of 2024" in faults("ER", 30.5, 9999)[0]
    assert "no row ER" in faults("ER ", 9999)[0]


def test_a_draft_of_another_engine_replays_although_its_checks_differ(site, replay, monkeypatch):
    record_calibration(COMMAND_LINE, site.meter, date(2024, 1, 2), 5, site.paper("failed.txt"))
    pack = members_of(export(Dossier.of_report(site.report(1, 2, signatures=1)), "zip"))
    monkeypatch.setattr("calculations.engine.calculation.all_checks", lambda *arguments: ())
    with pytest.raises(CommandError, match="but is not raised"):
        replay(pack)

    monkeypatch.setattr("reports.pack.replay.ENGINE_VERSION", "99")
    assert f"By engine 99, unlike engine {ENGINE_VERSION}: The check" in replay(pack)[1]


def test_after_a_fix_in_the_engine_it_names_both_versions_and_the_difference(
    pack, replay, monkeypatch
):
    spread = measuring._spread

    def with_less_flow(channel, readings, values, *more):
        return spread(channel, readings, values * (0.9 if channel.key == "flow" else 1), *more)

    monkeypatch.setattr(measuring, "_spread", with_less_flow)
    monkeypatch.setattr("reports.pack.replay.ENGINE_VERSION", "99")
    with pytest.raises(CommandError) as failure:
        replay(pack)

    assert (
        f"Engine 99 gives other figures from these inputs than engine {ENGINE_VERSION}. "
        "ER was 244.77 t and is now 220.30 t, a difference of -24.48 t."
    ) in str(failure.value)


def test_a_later_engine_may_raise_other_checks_than_those_that_were_signed(
    pack, replay, monkeypatch
):
    monkeypatch.setattr("calculations.engine.calculation.all_checks", lambda *arguments: ())
    monkeypatch.setattr("reports.pack.replay.ENGINE_VERSION", "99")
    assert f"By engine 99, unlike engine {ENGINE_VERSION}: The check" in replay(pack)[1]

    change_first_check(channels=["ch4"])(pack)
    with pytest.raises(CommandError, match="but is not raised"):
        replay(pack)


def test_format_1_replays_as_before_and_says_what_it_leaves_open(replay):
    pack = members_of(RELEASED_PACK.read_bytes())
    delete_checks(pack)
    printed, notes = replay(pack)

    assert (printed["pack_format"], printed["claimable"], printed["claimed"]) == (1, 252, 13)
    assert "format 1 does not tie them to the seal" in notes
