"""Recurring duties: those of the methodology, as the project has adjusted them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.days import describe_interval
from monitoring.models.duties import DutyRecord, DutySchedule
from projects.day_spans import ALWAYS, shared
from projects.errors import Refusal
from projects.methodologies import obligations
from projects.methodologies.fitting import Model
from projects.methodologies.plant_setup import PlantAsset, PlantSetup
from projects.models import Asset, AuditEvent, Project, Role
from projects.models.members import DATA_ENTRY
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.parameters import end_earlier_value, write_parameter
from projects.services.plant import applicable

LONGEST_NOTICE_DAYS = 30


@dataclass(frozen=True)
class Duty:
    slug: str
    terms: DutySchedule  # not saved where the project has changed nothing
    declared: obligations.Duty | None
    asset: Asset | None
    last_done: date | None
    begun: date
    today: date

    def __str__(self) -> str:
        return f"{self.terms.label}: {self.asset}" if self.asset else self.terms.label

    @property
    def interval_text(self) -> str:
        return describe_interval(self.terms.months, self.terms.days)

    @property
    def due(self) -> date | None:
        if self.terms.waived_because:
            return None
        interval = relativedelta(months=self.terms.months or 0, days=self.terms.days or 0)
        if self.last_done:
            return self.last_done + interval
        return self.terms.first_due or self.begun + interval

    @property
    def is_overdue(self) -> bool:
        return self.due is not None and self.due < self.today

    @property
    def is_pressing(self) -> bool:
        length_days = self.terms.days or 30 * (self.terms.months or 0)
        notice = timedelta(days=min(LONGEST_NOTICE_DAYS, length_days // 4))
        return self.due is not None and self.due - notice <= self.today


def duties_of(project: Project) -> list[Duty]:
    """The most urgent first. One that was never done counts from the project's creation here."""
    schedules = {each.duty: each for each in DutySchedule.objects.filter(project=project)}
    records = DutyRecord.objects.filter(project=project).order_by().values_list("duty")
    done: dict[str, date] = dict(records.annotate(Max("day")))
    created = AuditEvent.objects.filter(project=project).values_list("at", flat=True).last()
    days = timezone.localdate(created, project.zone), project.today()
    found = [
        Duty(
            slug,
            schedules.pop(slug, _terms(slug, each)),
            each,
            asset,
            done.get(slug),
            *days,
        )
        for slug, each, asset in _declared(project)
    ]
    found += [
        Duty(slug, terms, None, None, done.get(slug), *days)
        for slug, terms in schedules.items()
        if slug.startswith("own-")
    ]
    return sorted(found, key=lambda duty: duty.due or date.max)


def _declared(project: Project) -> Iterator[tuple[str, obligations.Duty, Asset | None]]:
    still_to_come = [(project.today(), None)]
    assets = Asset.objects.filter(project=project)
    serving = [each for each in assets if shared(each.service_spans or [ALWAYS], still_to_come)]
    for key, duty in applicable(project, project.methodology.duties.values()).items():
        if not duty.assets:
            yield key, duty, None
        for asset in serving:
            if asset.kind in duty.assets and _has_duty(project, asset, duty):
                yield f"{key}-{asset.pk}", duty, asset


def _has_duty(project: Project, asset: Asset, duty: obligations.Duty) -> bool:
    if not duty.asset_when:
        return True
    own = PlantAsset(asset.key, asset.kind, asset.options)
    plant = PlantSetup(project.methodology, project.options, [own])
    return Model(plant).holds(duty.asset_when, asset.key)


def _terms(slug: str, duty: obligations.Duty) -> DutySchedule:
    intervals = {"months": duty.months or None, "days": duty.days or None}
    return DutySchedule(duty=slug, label=duty.label, role=duty.role, **intervals)


def duty_named(project: Project, slug: str) -> Duty | None:
    return next((duty for duty in duties_of(project) if duty.slug == slug), None)


def doers_of(duty: Duty) -> tuple[Role, ...]:
    role = Role(duty.terms.role)
    return DATA_ENTRY if role == Role.OPERATOR else (role,)


def record_duty(
    actor: Actor,
    project: Project,
    duty: Duty,
    values: Mapping[str, Any],
    results: Mapping[str, float] | None = None,
) -> DutyRecord:
    """`results` feed the duty's parameters from that day on, in their declared units."""
    with changing(actor, project, *doers_of(duty)) as change:
        record = DutyRecord(duty=duty.slug, label=str(duty), **values)
        if record.day > project.today():
            raise Refusal(_("This day lies in the future. Record a duty once it is done."), "day")
        if results and not record.evidence:
            raise Refusal(_("These values enter the calculation. Attach the report."), "evidence")
        change.add(record, f"Recorded {record}")
        for symbol, value in (results or {}).items():
            entry = {"symbol": symbol, "value": value, "asset": duty.asset, "first_day": record.day}
            entry |= {"unit": project.methodology.parameters[symbol].unit}
            end_earlier_value(change, entry)
            write_parameter(change, entry | {"source": str(record), "evidence": record.evidence})
        return record


def schedule_duty(
    actor: Actor,
    project: Project,
    duty: Duty | None,
    values: Mapping[str, Any],
    revision: int | None = None,
) -> DutySchedule:
    with changing(actor, project, Role.PROJECT_MANAGER, Role.ADMINISTRATOR) as change:
        number = DutySchedule.with_removed.filter(project=project).count() + 1
        terms = duty.terms if duty else DutySchedule(duty=f"own-{number}")
        change.save(terms, values, revision=revision)
        return terms
