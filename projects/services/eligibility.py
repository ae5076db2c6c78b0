"""The eligibility record: one statement with evidence for each point of the methodology."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from projects.errors import Refusal, did_you_mean
from projects.methodologies.obligations import EligibilityPoint
from projects.models import Project, Role
from projects.models.eligibility import EligibilityStatement
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.plant import applicable


class PointAccount(NamedTuple):
    point: EligibilityPoint
    answer: EligibilityStatement | None

    @property
    def proof(self) -> str:
        chosen = self.answer.proof if self.answer else None
        return next((each.label for each in self.point.choices if str(each.value) == chosen), "")


def eligibility_points(project: Project) -> dict[str, EligibilityPoint]:
    return applicable(project, project.methodology.eligibility.values())


def eligibility_record(project: Project) -> list[PointAccount]:
    given = EligibilityStatement.objects.filter(project=project).select_related("evidence__project")
    answers = {answer.point: answer for answer in given}
    return [PointAccount(each, answers.get(k)) for k, each in eligibility_points(project).items()]


def open_eligibility_points(project: Project) -> list[EligibilityPoint]:
    return [point for point, answer in eligibility_record(project) if answer is None]


def answer_point(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    answer: EligibilityStatement | None = None,
    revision: int | None = None,
) -> EligibilityStatement:
    """`values` holds point, proof, statement and evidence."""
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        answer = answer or EligibilityStatement()
        change.save(answer, values, revision=revision)
        _require_known(answer, eligibility_points(project))
        return answer


def _require_known(answer: EligibilityStatement, points: Mapping[str, EligibilityPoint]) -> None:
    if answer.point not in points:
        message = _("The eligibility record has no point “%(key)s”.") % {"key": answer.point}
        raise Refusal(message + did_you_mean(answer.point, points), "point")
    proofs = [str(choice.value) for choice in points[answer.point].choices]
    if proofs and answer.proof not in proofs:
        message = _("Choose one of these kinds of proof: %(proofs)s.")
        raise Refusal(message % {"proofs": ", ".join(proofs)}, "proof")
    if answer.proof and not proofs:
        raise Refusal(_("This point has no kinds of proof to choose from."), "proof")
