from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from projects import finance
from projects.errors import Refusal
from projects.methodologies import obligations
from projects.models import Project, Role
from projects.models.investment import InvestmentAnalysis
from projects.services.access import Actor
from projects.services.change import changing

ITEMS = {
    "investment": _("Investment"),
    "revenue": _("Revenue"),
    "operating_cost": _("Operating cost"),
    "taxes": _("Taxes"),
    "credits_t": _("Credits, t CO₂e"),
}


class Sensitivity(NamedTuple):
    item: str
    lower: finance.Outcome
    higher: finance.Outcome


@dataclass(frozen=True)
class Appraisal:
    flows: list[float]
    flows_with_credits: list[float]
    without_credits: finance.Outcome
    with_credits: finance.Outcome
    sensitivities: list[Sensitivity]  # without credits

    @property
    def needs_credits(self) -> bool:
        """It misses the benchmark without them, however any one item is varied."""
        varied = (each for row in self.sensitivities for each in (row.lower, row.higher))
        return all(each.npv < 0 for each in (self.without_credits, *varied))


def analysis_rule(project: Project) -> obligations.InvestmentAnalysis:
    if not (rule := project.methodology.features.investment_analysis):
        raise Refusal(_("This methodology asks for no investment analysis."))
    return rule


def save_analysis(
    actor: Actor, project: Project, values: Mapping[str, Any], revision: int | None = None
) -> InvestmentAnalysis:
    analysis_rule(project)
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if len(values["years"]) < 2:
            raise Refusal(_("Enter the cash flows of at least two years."))
        analysis = (
            InvestmentAnalysis.objects.filter(project=project).first() or InvestmentAnalysis()
        )
        change.save(analysis, values, revision=revision)
        return analysis


def appraise(analysis: InvestmentAnalysis) -> Appraisal:
    percent, rate = analysis_rule(analysis.project).sensitivity_percent, analysis.benchmark_percent
    flows = finance.cash_flows(analysis.years, 0)
    credited = finance.cash_flows(analysis.years, analysis.credit_price)

    def varied(item: str, by: float) -> finance.Outcome:
        return finance.outcome(finance.cash_flows(analysis.years, 0, item, by), rate)

    sensitivities = [
        Sensitivity(str(ITEMS[item]), varied(item, -percent), varied(item, percent))
        for item in ("investment", "revenue", "operating_cost")
    ]
    outcomes = finance.outcome(flows, rate), finance.outcome(credited, rate)
    return Appraisal(flows, credited, *outcomes, sensitivities)
