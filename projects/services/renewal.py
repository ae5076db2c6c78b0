"""A crediting period that follows another needs its baseline and parameters confirmed again."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from projects.day_spans import meet
from projects.errors import Refusal
from projects.methodologies import obligations, units
from projects.models import CreditingPeriod, ParameterValue, Project, Role, StoredFile
from projects.models.eligibility import Renewal
from projects.services.access import Actor
from projects.services.change import Change, changing
from projects.services.parameters import end_earlier_value, write_parameter
from projects.services.plant import applicable


class Assessment(NamedTuple):
    confirmed: Collection[str]  # keys of the methodology's confirmations
    parameters: Mapping[str, float]  # in their declared units
    statement: str
    evidence: StoredFile


def renewal_rule(project: Project) -> obligations.Renewal:
    if not (rule := project.methodology.features.renewal):
        raise Refusal(_("This methodology asks for no renewal. Add a crediting period instead."))
    return rule


def confirmations(project: Project) -> list[obligations.Item]:
    return list(applicable(project, renewal_rule(project).confirmations).values())


def renewals(project: Project) -> list[tuple[CreditingPeriod, Renewal | None]]:
    """Each crediting period after the first, where the methodology asks for renewal."""
    if not project.methodology.features.renewal:
        return []
    records = Renewal.objects.filter(project=project)
    latest = {
        each.crediting_period_id: each
        for each in records.select_related("evidence__project", "created_by")
    }
    periods = CreditingPeriod.objects.filter(project=project)[1:]
    return [(period, latest.get(period.pk)) for period in periods]


def open_renewals(project: Project, first_day: date, last_day: date) -> list[CreditingPeriod]:
    """The crediting periods on these days whose renewal is not yet confirmed."""
    return [
        period
        for period, renewal in renewals(project)
        if renewal is None and meet((period.first_day, period.last_day), (first_day, last_day))
    ]


def renew(
    actor: Actor, project: Project, first_day: date, last_day: date, assessment: Assessment
) -> Renewal:
    """Confirms the crediting period of these days, and adds it if it is new."""
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        _require_complete(project, assessment)
        renewal = Renewal(
            crediting_period=_following_period(change, first_day, last_day),
            confirmed=[item.label for item in confirmations(project)],
            parameters={
                symbol: _confirm_value(change, symbol, first_day, assessment)
                for symbol in renewal_rule(project).parameters
            },
            statement=assessment.statement,
            evidence=assessment.evidence,
        )
        return change.add(renewal)


def value_on(project: Project, symbol: str, day: date) -> float | None:
    """The site's value in force, in the declared unit."""
    declared = project.methodology.parameters[symbol]
    for own in ParameterValue.objects.filter(project=project, symbol=symbol, asset=None):
        if own.value is not None and meet((own.first_day, own.last_day), (day, day)):
            return units.convert(own.value, own.unit, declared.unit)
    return declared.default


def _require_complete(project: Project, assessment: Assessment) -> None:
    for item in confirmations(project):
        if item.key not in assessment.confirmed:
            raise Refusal(_("Confirm this too: %(what)s.") % {"what": item.label}, "confirmed")
    for symbol in renewal_rule(project).parameters:
        if symbol not in assessment.parameters:
            raise Refusal(_("Give the value of %(symbol)s.") % {"symbol": symbol}, symbol)


def _following_period(change: Change, first_day: date, last_day: date) -> CreditingPeriod:
    periods = CreditingPeriod.objects.filter(project=change.project)
    if not periods.filter(last_day__lt=first_day).exists():
        message = _("A renewal follows a crediting period that has ended by then. Begin it later.")
        raise Refusal(message, "first_day")
    if not (period := periods.filter(first_day=first_day).first()):
        return change.add(CreditingPeriod(first_day=first_day, last_day=last_day))
    return period if period.last_day == last_day else change.update(period, {"last_day": last_day})


def _confirm_value(
    change: Change, symbol: str, first_day: date, assessment: Assessment
) -> dict[str, float | str]:
    value, unit = assessment.parameters[symbol], change.project.methodology.parameters[symbol].unit
    if value != value_on(change.project, symbol, first_day):
        values = {"symbol": symbol, "value": value, "unit": unit, "first_day": first_day}
        values |= {"source": assessment.statement, "evidence": assessment.evidence}
        end_earlier_value(change, values)
        write_parameter(change, values, reason="Renewal of the crediting period")
    return {"value": value, "unit": unit}
