"""What awaits a person's signature or answer, across their projects."""

from django.db.models import Q, QuerySet

from projects.models import Membership, Role, User
from reports.models.findings import Finding
from reports.models.reports import Report
from reports.services.findings import ANSWERERS
from reports.services.review import NEXT_STAGE


def _where_holding(user: User, *roles: Role) -> Q:
    memberships = Membership.objects.filter(user=user, roles__overlap=list(roles))
    return Q(project__in=memberships.values("project"))


def reports_awaiting(user: User) -> QuerySet[Report]:
    turns = Q()
    for state, stage in NEXT_STAGE.items():
        turns |= Q(state=state) & _where_holding(user, stage.role)
    return Report.objects.filter(turns).select_related("project", "period", "submission")


def findings_awaiting(user: User) -> QuerySet[Finding]:
    to_answer = Q(state=Finding.State.OPEN) & _where_holding(user, *ANSWERERS)
    to_assess = Q(state=Finding.State.ANSWERED) & _where_holding(user, Role.VERIFIER)
    return Finding.objects.filter(to_answer | to_assess).select_related("project", "period")
