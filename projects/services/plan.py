"""The monitoring plan's revisions, and the emission sources that it must account for."""

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from projects import formatting
from projects.day_spans import ALWAYS, DaySpan, shared
from projects.errors import Refusal, did_you_mean
from projects.methodologies.obligations import EmissionSource
from projects.models import Asset, CreditingPeriod, Project, Role, StoredFile
from projects.models.plan import AbsentSource, PlanRevision
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.plant import applicable


class SourceAccount(NamedTuple):
    source: EmissionSource
    assets: list[Asset]
    absence: AbsentSource | None

    @property
    def is_open(self) -> bool:
        return not self.assets and not self.absence


def revise_plan(
    actor: Actor,
    project: Project,
    first_day: date,
    reason: str,
    document: StoredFile | None = None,
) -> PlanRevision:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        latest = PlanRevision.objects.filter(project=project).first()
        number = latest.number + 1 if latest else 1
        revision = PlanRevision(
            number=number, first_day=first_day, reason=reason, document=document
        )
        return change.add(revision, f"Recorded revision {number} of the monitoring plan", reason)


def plan_spans(project: Project) -> list[tuple[PlanRevision, DaySpan | None]]:
    """Newest first, each with its days; none for one that a later revision replaced whole."""
    spans: list[tuple[PlanRevision, DaySpan | None]] = []
    free: list[DaySpan] = [ALWAYS]
    revisions = PlanRevision.objects.filter(project=project)
    for revision in revisions.select_related("document__project", "created_by"):
        held = shared(free, [(revision.first_day, None)])
        spans.append((revision, held[0] if held else None))
        free = shared(free, [(None, revision.first_day - relativedelta(days=1))])
    return spans


def plan_revisions_for(project: Project, first_day: date, last_day: date) -> list[PlanRevision]:
    """Those in effect on any of these days, oldest first."""
    spans = reversed(plan_spans(project))
    return [each for each, span in spans if span and shared([span], [(first_day, last_day)])]


def source_accounts(project: Project, days: DaySpan = ALWAYS) -> list[SourceAccount]:
    """An asset counts if it is in service on any of the days."""
    assets = Asset.objects.filter(project=project)
    serving = [asset for asset in assets if shared(asset.service_spans or [ALWAYS], [days])]
    declared = AbsentSource.objects.filter(project=project).select_related("evidence__project")
    absences = {absence.source: absence for absence in declared}
    return [
        SourceAccount(source, [a for a in serving if a.kind in source.assets], absences.get(key))
        for key, source in emission_sources(project).items()
    ]


def emission_sources(project: Project) -> dict[str, EmissionSource]:
    return applicable(project, project.methodology.sources.values())


def unaccounted_sources(project: Project, first_day: date, last_day: date) -> list[EmissionSource]:
    """Neither present on any of these days, nor declared absent."""
    return [each.source for each in source_accounts(project, (first_day, last_day)) if each.is_open]


def declare_absent(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    absence: AbsentSource | None = None,
    revision: int | None = None,
) -> AbsentSource:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        absence = absence or AbsentSource()
        _require_absent(project, values.get("source", absence.source))
        change.save(absence, values, revision=revision)
        return absence


def _require_absent(project: Project, key: str) -> None:
    accounts = {account.source.key: account for account in source_accounts(project)}
    if key not in accounts:
        message = _("The methodology names no emission source “%(key)s”.") % {"key": key}
        raise Refusal(message + did_you_mean(key, accounts), "source")
    if always := [asset for asset in accounts[key].assets if not asset.in_service]:
        message = _("The asset %(asset)s is such a source, and always in service. Mend it first.")
        raise Refusal(message % {"asset": always[0]}, "source")


def retained_until(project: Project) -> date | None:
    """None while the day that retention counts from is not known."""
    if not (rule := project.methodology.retention):
        return None
    start = project.end_of_operation
    if rule.after == "last_crediting_period":
        last = CreditingPeriod.objects.filter(project=project).last()
        start = last.last_day if last else None
    return start + relativedelta(years=rule.years) if start else None


def retention_text(project: Project) -> str:
    if not (rule := project.methodology.retention):
        return _("For good: the methodology sets no limit.")
    after = {
        "end_of_operation": _("%(years)s years after the end of operation"),
        "last_crediting_period": _("%(years)s years after the last crediting period"),
    }[rule.after] % {"years": rule.years}
    if until := retained_until(project):
        return _("Until %(day)s, %(after)s.") % {"day": formatting.day(until), "after": after}
    return _("Until %(after)s, whose last day is not yet entered.") % {"after": after}
