from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.days import instants_of_days
from monitoring.models.outages import Outage
from monitoring.models.substitutions import APPLIED, STANDING, UNDECIDED, Substitution
from monitoring.models.substitutions import SubstitutionRule as Rule
from monitoring.models.substitutions import SubstitutionState as State
from monitoring.services.approval import require_second_person, tell_author, tell_project_managers
from monitoring.services.substitution_rules import validate_substitution
from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Project, Role, StoredFile
from projects.services.access import Actor, require_role, user_of
from projects.services.change import Change, changing

_OUTAGE_WAITS = message_template("outage.waits", "The outage of {time} awaits your approval")


def propose_substitution(actor: Actor, project: Project, **terms: Any) -> Substitution:
    """`terms` are rule, start, end, reason, evidence and the rule's own fields."""
    with changing(actor, project, Role.PLANT_MANAGER) as change:
        proposal = Substitution(project=project, proposed_by=user_of(actor), **terms)
        _propose(change, proposal)
        subject = _("A substitution for %s awaits your approval") % proposal
        tell_project_managers(change, subject, proposal.reason, proposal.get_absolute_url())
        return proposal


def propose_together(change: Change, outage: Outage, proposals: Sequence[Substitution]) -> None:
    """They take the outage's text and evidence, and await one approval."""
    for proposal in proposals:
        proposal.outage, proposal.proposed_by = outage, user_of(change.actor)
        proposal.reason, proposal.evidence = outage.reason, outage.evidence
        _propose(change, proposal)
    subject = _OUTAGE_WAITS(time=str(outage))
    tell_project_managers(change, subject, outage.reason, outage.get_absolute_url())


def _propose(change: Change, proposal: Substitution) -> None:
    validate_substitution(change.project, proposal)
    _require_evidence(proposal.rule, proposal.evidence)
    if proposal.start > timezone.now():
        raise Refusal(_("This time lies in the future, so it has no readings yet."), "start")
    change.add(proposal, f"Proposed a substitution for {proposal}", proposal.reason)


def load_substitution(
    actor: Actor, project: Project, first_day: date, last_day: date, **terms: Any
) -> Substitution:
    """One from a project folder. It applies at once, and awaits the project manager's word."""
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        start, end = instants_of_days(first_day, last_day, project.zone)
        terms = {"start": start, "end": end, "proposed_by": user_of(actor)} | terms
        loaded = Substitution(project=project, state=State.UNCONFIRMED, **terms)
        validate_substitution(project, loaded)
        return change.add(loaded, f"Loaded a substitution for {loaded}", loaded.reason)


def approve_substitution(
    actor: Actor, substitution: Substitution, note: str = "", evidence: StoredFile | None = None
) -> Substitution:
    """Also confirms one from a folder, which may bring its evidence only now."""
    with changing(actor, substitution.project, Role.PROJECT_MANAGER) as change:
        _require_state(substitution, UNDECIDED)
        require_second_person(actor, substitution.proposed_by)
        evidence = substitution.evidence or evidence
        _require_evidence(substitution.rule, evidence)
        return _decide(change, substitution, State.APPROVED, note, evidence=evidence)


def reject_substitution(actor: Actor, substitution: Substitution, reason: str) -> Substitution:
    with changing(actor, substitution.project, Role.PROJECT_MANAGER) as change:
        _require_state(substitution, UNDECIDED)
        return _decide(change, substitution, State.REJECTED, reason)


def withdraw_substitution(actor: Actor, substitution: Substitution, reason: str) -> Substitution:
    with changing(actor, substitution.project, Role.PLANT_MANAGER, Role.PROJECT_MANAGER) as change:
        _require_state(substitution, STANDING)
        if substitution.state in APPLIED:  # taking back an exclusion raises the claim
            require_role(actor, substitution.project, Role.PROJECT_MANAGER)
        return _decide(change, substitution, State.WITHDRAWN, reason)


def substitutions_in(project: Project, first_day: date, last_day: date) -> QuerySet[Substitution]:
    """Those of any state that touch these days."""
    start, end = instants_of_days(first_day, last_day, project.zone)
    touching = Substitution.objects.filter(project=project, start__lt=end, end__gt=start)
    related = ("project", "asset", "target", "channel", "evidence", "proposed_by", "decided_by")
    return touching.select_related(*related, "target__asset", "target__project")


def unconfirmed_substitutions(
    project: Project, first_day: date, last_day: date
) -> list[Substitution]:
    return list(substitutions_in(project, first_day, last_day).filter(state=State.UNCONFIRMED))


def _require_evidence(rule: str, evidence: StoredFile | None) -> None:
    if rule == Rule.CONSTANT and evidence is None:
        raise Refusal(_("A constant needs evidence. Attach the document behind it."), "evidence")


def _require_state(substitution: Substitution, states: tuple[State, ...]) -> None:
    substitution.refresh_from_db()
    if substitution.state not in states:
        message = _("This substitution has been %(state)s already, by %(name)s.")
        state, name = substitution.get_state_display().lower(), substitution.decided_by
        raise Refusal(message % {"state": state, "name": name or _("a command")})


def _decide(
    change: Change, substitution: Substitution, state: State, note: str, **values: Any
) -> Substitution:
    if state != State.APPROVED and not note.strip():
        raise Refusal(_("Give the reason."), "reason")
    values |= {
        "state": state.value,
        "decided_at": timezone.now(),
        "decided_by": user_of(change.actor),
        "decision_note": note,
    }
    outage = substitution.outage
    others = outage.substitutions.exclude(pk=substitution.pk) if outage else []
    for each in (substitution, *others):
        summary = f"{state.value.capitalize()} the substitution for {each}"
        change.update(each, values, summary.replace("Withdrawn", "Withdrew", 1), note)
    decided = outage or substitution
    subject = _("%(state)s: your substitution for %(span)s")
    subject %= {"state": state.label, "span": decided}
    tell_author(change, substitution.proposed_by, subject, note, decided.get_absolute_url())
    return substitution
