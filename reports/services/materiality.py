from dataclasses import dataclass

from django.utils.translation import gettext as _

from calculations.models.runs import Run
from monitoring.models.periods import MonitoringPeriod
from projects import methodologies
from projects.errors import Refusal
from projects.methodologies import obligations
from projects.models import Project, Role
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.versions import project_on
from reports.models.findings import Finding, MaterialityRule


@dataclass(frozen=True)
class Materiality:
    scheme: str
    yearly_t: float
    percent: float
    threshold_t: float
    # Sums of the effects' sizes: an understatement does not excuse an overstatement.
    open_effect_t: float
    closed_effect_t: float

    @property
    def exceeded(self) -> bool:
        return self.open_effect_t > self.threshold_t

    @property
    def exceeded_with_closed(self) -> bool:
        return self.open_effect_t + self.closed_effect_t > self.threshold_t


def schemes() -> dict[str, obligations.Materiality]:
    declared = [methodology.materiality for methodology in methodologies.available().values()]
    return {scheme.scheme: scheme for scheme in declared if scheme}


def rule_of(project: Project) -> MaterialityRule:
    own = MaterialityRule.objects.filter(project=project).first()
    declared = project.methodology.materiality
    return own or MaterialityRule(scheme=declared.scheme if declared else "")


def set_rule(actor: Actor, project: Project, scheme: str, fixed_percent: float | None) -> None:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if scheme not in (*schemes(), MaterialityRule.FIXED):
            raise Refusal(_("Choose one of the schemes on offer."), "scheme")
        change.save(rule_of(project), {"scheme": scheme, "fixed_percent": fixed_percent})


def threshold_percent(rule: MaterialityRule, yearly_t: float) -> float | None:
    scheme = schemes().get(rule.scheme)
    return scheme.percent_for(yearly_t) if scheme else rule.fixed_percent


def materiality_of(period: MonitoringPeriod, run: Run | None) -> Materiality | None:
    if run is None or run.reductions_t is None:
        return None
    rule = rule_of(project_on(period.project, period.last_day))
    days = (run.last_day - run.first_day).days + 1
    # A leap year is a year too, and must not slip under a threshold by its extra day.
    yearly_t = run.reductions_t * (1 if days == 366 else 365 / days)
    percent = threshold_percent(rule, yearly_t)
    if percent is None:
        return None
    effects = Finding.objects.filter(period=period).values_list("state", "effect_t")
    sizes = [(state == Finding.State.CLOSED, abs(effect or 0)) for state, effect in effects]
    return Materiality(
        scheme=rule.scheme,
        yearly_t=yearly_t,
        percent=percent,
        threshold_t=abs(run.reductions_t) * percent / 100,
        open_effect_t=sum(size for closed, size in sizes if not closed),
        closed_effect_t=sum(size for closed, size in sizes if closed),
    )
