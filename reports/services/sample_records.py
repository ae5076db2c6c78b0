"""A verifier ticks a sample's rows, and the result is kept."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode

import msgspec
from django.http import FileResponse
from django.utils.translation import gettext as _
from msgspec.structs import replace

from calculations.models.runs import BULKY, Run
from calculations.services.traces import deliveries_by_id
from monitoring.services.channel_names import channel_names
from projects.errors import Conflict, Refusal
from projects.messages import message_template
from projects.models import Role, User
from projects.services.change import changing
from projects.web.tables import table_download
from reports.desk_records import SampleRow, Tally
from reports.models.desk import RecordedSample
from reports.models.reports import Report
from reports.services.naming import report_name
from reports.services.sample import draw_with_tonnes

RECORDED = message_template(
    "sample.recorded",
    "Recorded a sample of report {report}. Rows checked: {checked}. Rows that differ: {differing}",
)


class Draw(NamedTuple):
    seed: str
    size: int
    weighted: bool

    @classmethod
    def of(cls, record: RecordedSample) -> "Draw":
        return cls(record.seed, record.size, record.weighted)

    @property
    def query(self) -> str:
        return urlencode(self._asdict() | {"weighted": str(self.weighted).lower()})


class Tick(NamedTuple):
    ticked: bool
    found: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Sample:
    run: Run
    draw: Draw
    rows: list[SampleRow]
    record: RecordedSample | None

    @property
    def tally(self) -> Tally:
        return Tally.of(self.rows)


def recorded_samples(report: Report) -> list[RecordedSample]:
    """Return the newest record of each sample, also of those from earlier calculations."""
    records = report.samples.select_related("run", "created_by")
    newest = {
        (each.run.fingerprint, Draw.of(each)): each
        for each in records.defer(*(f"run__{field}" for field in BULKY))
    }
    return list(newest.values())


def sample_of(report: Report, run: Run, draw: Draw) -> Sample:
    """Return it as it was last recorded, or else draw it."""
    record = report.samples.filter(run__fingerprint=run.fingerprint, **draw._asdict()).last()
    if record:
        return Sample(run, draw, record.rows, record)
    rows = [
        SampleRow(
            number=number,
            channel=row.channel,
            start=row.start,
            end=row.end,
            value=row.value,
            unit=row.unit,
            delivery=row.delivery.pk,
            file=row.delivery.file_id,
            tonnes=tonnes,
        )
        for number, (row, tonnes) in enumerate(draw_with_tonnes(run, *draw), 1)
    ]
    return Sample(run, draw, rows, None)


def record_sample(
    user: User,
    report: Report,
    run: Run,
    draw: Draw,
    ticks: Mapping[int, Tick],
    seen_record: int | None = None,
) -> RecordedSample:
    """`ticks` is by row number; other rows stay as they are. A value found ticks its row.

    `seen_record` is the id of the record that the verifier started from, or 0 if there was none.
    """
    with changing(user, report.project, Role.VERIFIER) as change:
        report.refresh_from_db()
        if report.state == Report.State.VERIFIED:
            raise Conflict(_("This report is verified, so its samples can no longer change."))
        sample = sample_of(report, run, draw)
        if seen_record not in (None, sample.record.pk if sample.record else 0):
            raise Conflict(
                _(
                    "This sample was recorded again after you opened it. "
                    "Open it in a new tab, and add your ticks there."
                )
            )
        if unknown := sorted(ticks.keys() - {row.number for row in sample.rows}):
            message = _("This sample has no row %(number)s. Its last row is %(last)s.")
            raise Refusal(message % {"number": unknown[0], "last": len(sample.rows)})
        rows = [_ticked(row, ticks.get(row.number)) for row in sample.rows]
        if sample.record and rows == sample.rows:
            return sample.record
        if rows == sample.rows:
            raise Refusal(_("Tick at least one row, or write a note."))
        stored = msgspec.json.encode(rows).decode()
        record = RecordedSample(report=report, run=run, stored_rows=stored, **draw._asdict())
        tally = Tally.of(rows)
        summary = RECORDED(
            report=report_name(report), checked=tally.checked, differing=tally.differing
        )
        return change.add(record, summary)


def _ticked(row: SampleRow, tick: Tick | None) -> SampleRow:
    if tick is None:
        return row
    ticked = tick.ticked or tick.found is not None
    return replace(row, ticked=ticked, found=tick.found, note=tick.note)


def sample_download(sample: Sample, extension: str) -> FileResponse:
    run, draw = sample.run, sample.draw
    names = channel_names(run.project)
    deliveries = deliveries_by_id({row.delivery for row in sample.rows})
    results = {"unchecked": _("Not checked"), "agrees": _("Agrees"), "differs": _("Differs")}
    header = [
        *(_("Row"), _("Channel"), _("Key"), _("From"), _("To"), _("Reading"), _("Unit")),
        *(_("Tonnes"), _("Came from"), _("Result"), _("Found at the source"), _("Note")),
        *(_("Seed"), _("Weighted by tonnes"), _("Fingerprint")),
    ]
    rows = (
        [
            *(row.number, names.get(row.channel), row.channel, row.start, row.end),
            *(row.value, row.unit, row.tonnes, deliveries[row.delivery]),
            *(results[row.result], row.found, row.note, draw.seed, draw.weighted, run.fingerprint),
        ]
        for row in sample.rows
    )
    name = f"{run.project.slug}_{run.first_day}_{run.last_day}_sample"
    return table_download(name, extension, header, rows)
