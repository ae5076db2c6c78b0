"""A backup and a pack made with commit ed2d5d7. Never replace these files.

The project is the steady flare of tests/fixtures/site.py, in Kyiv, in January 2024:

    days 1 and 2   verified with a gap of two hours, then restated with 10 % more flow on day 1
    days 3 and 4   verified
    days 5 and 6   submitted, with a gap of two hours and a cold hour, both explained
"""

import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from calculations.engine.results import ENGINE_VERSION
from tests.fixtures.site import DAY_T, command
from tests.instance import environment, mrv

pytestmark = pytest.mark.slow

RELEASE = Path(__file__).with_name("ed2d5d7")
RESTATED_T = (1.1 + 22 / 24) * DAY_T

FINISH_THE_REVIEW = """
import json
from pathlib import Path
from calculations.services.explanations import unexplained_checks
from projects.models import Project, User
from projects.services.identity import ConfirmedIdentity
from reports.dossier import Dossier
from reports.models.reports import Report
from reports.services.exports import export
from reports.services.outdated import outdated_reports
from reports.services.review import APPROVE, VERIFY, run_of, sign

report = Report.objects.get(state="submitted")
found = {
    "outdated": [each.text for each in outdated_reports(Project.objects.get())],
    "unexplained": [check.code for check in unexplained_checks(run_of(report))],
}
Path(PACKS, "submitted.zip").write_bytes(export(Dossier.of_report(report), "zip"))
for stage in (APPROVE, VERIFY):
    signer = ConfirmedIdentity(User.objects.get(username=stage.role))
    sign(signer, report, stage, run_of(report).fingerprint)
    Path(PACKS, f"{report.state}.zip").write_bytes(export(Dossier.of_report(report), "zip"))
found["claims"] = [each.submission.claim_t for each in Report.objects.filter(state="verified")]
print(json.dumps(found))
"""

ADD_A_COLD_HOUR = """
import json
from datetime import date
from django.db import transaction
from calculations.services.check_items import check_items
from calculations.services.runs import calculate_period
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.imports import import_content
from monitoring.services.mappings import read_with_mapping
from msgspec.structs import replace
from projects.services.access import COMMAND_LINE

with transaction.atomic():
    period = MonitoringPeriod.objects.get(first_day=date(2024, 1, 5))
    content = b"time,flame\\n2024-01-06 22:00,300\\n2024-01-06 22:15,310\\n"
    table, choices, _ = read_with_mapping(period.project, "cold.csv", content)
    choices = replace(choices, on_conflict="replace", reason="Corrected")
    import_content(COMMAND_LINE, period.project, "cold.csv", content, table, choices)
    items = check_items(calculate_period(COMMAND_LINE, period))
    print(json.dumps({i.check.code: [len(i.applying), len(i.open_spans)] for i in items}))
    transaction.set_rollback(True)
"""


def replayed(pack):
    return json.loads(command("replay", pack, "--json")[0])


@pytest.fixture(scope="module")
def restored(tmp_path_factory):
    env = environment(tmp_path_factory.mktemp("restored") / "data")
    mrv("restore", RELEASE / "backup.zip", env=env)
    return env


def test_its_pack_of_a_restatement_replays():
    assert replayed(RELEASE / "restatement-pack.zip")["total"]["ER"] == pytest.approx(RESTATED_T)


def test_its_backup_passes_the_audit(restored):
    assert "passed" in mrv("audit", env=restored).stdout


def test_its_restatement_leaves_with_the_same_pdf_and_replays(restored, tmp_path):
    days = ("--from", "2024-01-01", "--to", "2024-01-02")
    exported = mrv("export", "flare", *days, "-o", tmp_path / "pack.zip", env=restored)

    assert "(verified)" in exported.stdout
    assert "changed since" not in exported.stderr
    assert replayed(tmp_path / "pack.zip")["total"]["ER"] == pytest.approx(RESTATED_T)
    released_pdf = ZipFile(RELEASE / "restatement-pack.zip").read("report.pdf")
    assert ZipFile(tmp_path / "pack.zip").read("report.pdf") == released_pdf


def test_nothing_is_stale_and_its_report_under_review_can_be_verified(restored, tmp_path):
    script = f"PACKS = {str(tmp_path)!r}{FINISH_THE_REVIEW}"
    printed = mrv("shell", "--no-imports", "-c", script, env=restored).stdout

    assert json.loads(printed) == {"outdated": [], "unexplained": [], "claims": [239, 13, 249, 234]}
    for state in ("submitted", "approved", "verified"):
        figures, notes = command("replay", tmp_path / f"{state}.zip", "--json")
        assert json.loads(figures)["claimed"] == 234
        assert f"made by engine 2, replayed by engine {ENGINE_VERSION}" in notes


def test_its_explanations_cover_their_events_and_not_a_new_one(restored):
    printed = mrv("shell", "--no-imports", "-c", ADD_A_COLD_HOUR, env=restored).stdout

    assert json.loads(printed) == {"cold_flare": [1, 1], "data_gap": [1, 0]}


TAKE_THE_METER_OFF = """
from monitoring.models.meters import Installation
from monitoring.services.meters import remove_installation
from projects.services.access import COMMAND_LINE

remove_installation(COMMAND_LINE, Installation.objects.get(), "Entered by mistake")
"""


def test_its_verified_report_keeps_its_certificate_when_the_meter_is_taken_off(restored, tmp_path):
    """It changes the restored project, so it comes last."""
    mrv("shell", "--no-imports", "-c", TAKE_THE_METER_OFF, env=restored)
    days = ("--from", "2024-01-01", "--to", "2024-01-02")
    mrv("export", "flare", *days, "-o", tmp_path / "pack.zip", env=restored)

    def certificates(pack):
        return [name for name in ZipFile(pack).namelist() if name.startswith("certificates/")]

    assert len(certificates(tmp_path / "pack.zip")) == 1
    assert certificates(tmp_path / "pack.zip") == certificates(RELEASE / "restatement-pack.zip")
    printed = replayed(tmp_path / "pack.zip")
    assert (printed["pack_format"], printed["claimed"]) == (2, 13)
