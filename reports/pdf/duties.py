"""The record of inspections and other duties done in a period, as it stood at the signing."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.days import describe_interval, instants_of_days
from monitoring.models.duties import DutyRecord, DutySchedule
from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.services.journal_events import events_between
from projects.day_spans import ALWAYS, ONE_DAY, shared
from projects.models import Asset
from reports.dossier import Dossier
from reports.services.as_signed import last_id_as_signed, rows_as_signed


class Occasions(NamedTuple):
    """The days on which one person recorded the same thing."""

    days: list[date]
    note: str
    person: str
    evidence: str


class DutyRow(NamedTuple):
    label: str
    occasions: list[Occasions]
    interval: str = ""
    waived_because: str = ""
    last_done_before: date | None = None
    days_overdue: tuple[int, ...] = ()  # each time that it was overdue in the period

    @property
    def times_done(self) -> int:
        return sum(len(each.days) for each in self.occasions)

    @property
    def most_days_overdue(self) -> int:
        return max(self.days_overdue, default=0)


def duty_rows(dossier: Dossier) -> list[DutyRow]:
    run, project = dossier.run, dossier.project
    last_id = last_id_as_signed(project, DutyRecord, dossier.audit_head[0])
    records = DutyRecord.objects.filter(project=project, pk__lte=last_id, day__lte=run.last_day)
    by_duty: dict[str, list[DutyRecord]] = defaultdict(list)
    for record in records.select_related("created_by", "evidence").order_by("day", "id"):
        by_duty[record.duty].append(record)
    rows = [
        _row(label, terms, by_duty.pop(terms.duty, []), run.first_day, run.last_day)
        for label, terms in _duties(dossier)
    ]
    # Those of a duty that has since been dropped.
    for own in by_duty.values():
        if in_period := [record for record in own if record.day >= run.first_day]:
            rows.append(DutyRow(own[-1].label, _occasions(in_period)))
    if inspections := _inspections(dossier):
        rows.append(DutyRow(_("Inspections written in the journal"), inspections))
    return rows


def _duties(dossier: Dossier) -> Iterator[tuple[str, DutySchedule]]:
    """Yield the duties of the run's methodology and assets, then the project's own."""
    run, project = dossier.run, dossier.project
    schedules = rows_as_signed(project, DutySchedule, dossier.audit_head[0])
    adjusted = {each.duty: each for each in schedules}
    asset_ids = dict(
        Asset.with_removed.filter(project=project).order_by("id").values_list("key", "id")
    )
    period = [(run.first_day, run.last_day)]
    serving = [
        asset
        for asset in run.inputs.assets
        if shared([(days.first, days.last) for days in asset.in_service] or [ALWAYS], period)
    ]
    model = dossier.calculation.evaluation.plan.model
    for key, duty in run.methodology.duties.items():
        if not model.holds(duty.when):
            continue
        owners = {
            f"{key}-{asset_ids.get(asset.key)}": asset.name or asset.key
            for asset in serving
            if asset.kind in duty.assets and model.holds(duty.asset_when, asset.key)
        }
        for slug, owner in (owners if duty.assets else {key: ""}).items():
            declared = DutySchedule(duty=slug, label=duty.label, months=duty.months, days=duty.days)
            terms = adjusted.get(slug, declared)
            yield ": ".join(filter(None, (terms.label, owner))), terms
    for terms in schedules:
        if terms.duty.startswith("own-"):
            yield terms.label, terms


def _row(
    label: str, terms: DutySchedule, records: list[DutyRecord], first_day: date, last_day: date
) -> DutyRow:
    before = max((record.day for record in records if record.day < first_day), default=None)
    in_period = [record for record in records if record.day >= first_day]
    done = [record.day for record in in_period]
    overdue = (
        () if terms.waived_because else _days_overdue(terms, before, done, first_day, last_day)
    )
    return DutyRow(
        label,
        _occasions(in_period),
        describe_interval(terms.months, terms.days),
        terms.waived_because,
        before,
        tuple(overdue),
    )


def _days_overdue(
    terms: DutySchedule, before: date | None, done: list[date], first_day: date, last_day: date
) -> Iterator[int]:
    """A duty with no earlier record counts from the period's first day."""
    interval = relativedelta(months=terms.months or 0, days=terms.days or 0)
    due = before + interval if before else terms.first_due or first_day + interval
    for day in [*done, last_day]:
        if (days := (day - max(due, first_day - ONE_DAY)).days) > 0:
            yield days
        due = day + interval


def _occasions(records: list[DutyRecord]) -> list[Occasions]:
    days: dict[tuple[str, str, str], list[date]] = defaultdict(list)
    for each in records:
        days[each.note, str(each.created_by or ""), str(each.evidence or "")].append(each.day)
    return [Occasions(own, *alike) for alike, own in days.items()]


def _inspections(dossier: Dossier) -> list[Occasions]:
    run, project = dossier.run, dossier.project
    last_id = last_id_as_signed(project, JournalEntry, dossier.audit_head[0])
    span = instants_of_days(run.first_day, run.last_day, project.zone)
    days: dict[tuple[str, str], list[date]] = defaultdict(list)
    for entry in events_between(project, *span, last_id).filter(kind=EntryKind.INSPECTION):
        note = f"{entry.asset}: {entry.title}" if entry.asset else entry.title
        days[note, entry.author].append(timezone.localdate(entry.at, project.zone))
    return [Occasions(own, note, person, "") for (note, person), own in days.items()]
