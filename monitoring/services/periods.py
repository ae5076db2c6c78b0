from datetime import date

from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from monitoring.models.elsewhere import SpanReportedElsewhere
from monitoring.models.periods import MonitoringPeriod
from projects import formatting
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import CreditingPeriod, Project, Role
from projects.services.access import Actor
from projects.services.change import changing


def require_creditable(project: Project, first_day: date, last_day: date) -> None:
    """Refuses days that no crediting period holds. An inventory earns no credits and has none."""
    if last_day < first_day:
        raise Refusal(_("The last day lies before the first. Swap or mend them."), "last_day")
    if project.methodology.by_whole_years:
        _require_whole_years(first_day, last_day)
    if not project.methodology.claims_credits:
        return
    crediting = list(CreditingPeriod.objects.filter(project=project))
    if not crediting:
        raise Refusal(_("The project has no crediting period. Add one on the Project page."))
    day = first_day
    for period in crediting:
        if (period.first_day or day) <= day <= (period.last_day or day):
            if period.last_day is None or last_day <= period.last_day:
                return
            day = period.last_day + ONE_DAY
    spans = "; ".join(formatting.day_span(each.first_day, each.last_day) for each in crediting)
    raise Refusal(
        _("%(day)s lies outside the crediting period (%(spans)s). Choose days within it.")
        % {"day": day.isoformat(), "spans": spans}
    )


def _require_whole_years(first_day: date, last_day: date) -> None:
    if (first_day.month, first_day.day, last_day.month, last_day.day) != (1, 1, 12, 31):
        raise Refusal(
            _("An inventory covers whole years. Begin on 1 January and end on 31 December.")
        )


def save_period(
    actor: Actor,
    project: Project,
    first_day: date,
    last_day: date,
    period: MonitoringPeriod | None = None,
    revision: int | None = None,
) -> MonitoringPeriod:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if period is not None:
            _require_movable(period)
        require_creditable(project, first_day, last_day)
        _require_not_reported_elsewhere(project, first_day, last_day)
        period = period or MonitoringPeriod()
        change.save(period, {"first_day": first_day, "last_day": last_day}, revision=revision)
        return period


def remove_period(actor: Actor, period: MonitoringPeriod, reason: str) -> None:
    with changing(actor, period.project, Role.PROJECT_MANAGER) as change:
        _require_movable(period)
        import_string(settings.REMOVE_RETURNED_REPORT)(change, period, reason)
        change.remove(period, reason)


def held_period_ids(project: Project) -> set[int]:
    """Return the periods whose days a signed report fixes.

    Reports belong to an app above this one, so a setting names the function that knows.
    """
    return set(import_string(settings.HELD_PERIOD_IDS)(project))


def _require_movable(period: MonitoringPeriod) -> None:
    period.refresh_from_db()
    if period.pk in held_period_ids(period.project):
        raise Refusal(
            _(
                "A report has been submitted for this period, so its days are fixed. "
                "Returning the report frees them, unless the period is verified."
            )
        )


def _require_not_reported_elsewhere(project: Project, first_day: date, last_day: date) -> None:
    spans = SpanReportedElsewhere.objects.filter(project=project)
    if span := spans.filter(first_day__lte=last_day, last_day__gte=first_day).first():
        message = _(
            "%(days)s is recorded as reported elsewhere. No day is claimed twice, so leave these "
            "days out, or remove that record."
        )
        raise Refusal(message % {"days": span})
