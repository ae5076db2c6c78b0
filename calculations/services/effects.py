"""Tonnes that hang on a decision still to be taken."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.core.cache import cache
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.engine.what_if import Effect, lapse_cost_per_day, substitution_effect
from calculations.models.runs import Run
from calculations.services.pinned_quality import pinned_substitution
from calculations.services.pinning import pin, refusing_faults
from calculations.services.reopening import calculation_of, engine_changed_figures
from calculations.services.runs import A_DAY_S
from monitoring.models.periods import MonitoringPeriod
from monitoring.models.substitutions import Substitution
from projects.day_spans import ALWAYS, closed, shared
from projects.errors import Refusal
from projects.models import CreditingPeriod, Project


class LapseCosts(NamedTuple):
    run: Run | None
    per_day_t: dict[str, float]  # by meter tag


def lapse_costs(project: Project) -> LapseCosts:
    """By the latest period that has been calculated."""
    runs = Run.objects.filter(project=project, period__removed=False).exclude(reductions_t=None)
    if not (run := runs.exclude(reductions_t=0).order_by("-first_day", "-id").first()):
        return LapseCosts(None, {})
    if engine_changed_figures(run):
        return LapseCosts(None, {})
    key = f"lapse-costs:{run.fingerprint}:{run.engine_version}"
    return LapseCosts(
        run, cache.get_or_set(key, lambda: lapse_cost_per_day(calculation_of(run)), A_DAY_S) or {}
    )


def effect_of(project: Project, substitution: Substitution) -> Effect:
    """Over the whole of the periods that it touches, as caps are yearly."""
    if not project.methodology.main_symbol:
        return Effect(None, [])
    first, last = days_around(project, substitution.start, substitution.end)
    proposed = pinned_substitution(substitution)
    pinned = pin(project, first, last, [proposed])
    with refusing_faults():
        effect = substitution_effect(pinned.scope.inputs, pinned.scope.readings, proposed)
    if project.methodology.metered and effect.tonnes:  # the engine counts emissions as negative
        return Effect(-effect.tonnes, effect.remarks)
    return effect


def days_around(project: Project, start: datetime, end: datetime) -> tuple[date, date]:
    """Return the first and last creditable day of that time and of the periods that it touches."""
    first, last = (
        timezone.localdate(at, project.zone) for at in (start, end - timedelta(seconds=1))
    )
    periods = MonitoringPeriod.objects.filter(
        project=project, first_day__lte=last, last_day__gte=first
    )
    crediting = CreditingPeriod.objects.filter(project=project).values_list("first_day", "last_day")
    allowed = crediting if project.methodology.claims_credits else [ALWAYS]
    days = shared([(first, last), *periods.values_list("first_day", "last_day")], allowed)
    if not days:
        raise Refusal(_("These days lie outside the crediting period."))
    return min(closed(span)[0] for span in days), max(closed(span)[1] for span in days)
