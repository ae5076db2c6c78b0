"""A settled outage explains its own checks, in the first calculation that holds them."""

from django.utils import timezone

from calculations.engine.results import Check
from calculations.models.explanations import Explanation
from calculations.models.runs import Run
from calculations.services.explanations import part_in_outage, standings
from monitoring.days import instants_of_days
from monitoring.instants import from_ms, to_ms
from monitoring.models.outages import Outage
from projects.messages import message_template
from projects.services.audit import append_event
from projects.services.change import Change, save_checked

OWN_CODES = ("data_gap", "substituted", "not_substituted")

_EXPLAINED = message_template(
    "check.explained_by_outage",
    "Explained a check of {period} with what {author} wrote of an outage",
)


def explain_outages(change: Change, run: Run) -> None:
    """The explanations bear the name of who wrote the text, whoever made the calculation."""
    start, end = instants_of_days(run.first_day, run.last_day, change.project.zone)
    touching = Outage.objects.filter(project=change.project, start__lt=end, end__gt=start)
    for outage in touching.prefetch_related("substitutions"):
        if not outage.is_settled or _has_explained(outage, run):
            continue
        before = standings(run)
        for check in run.results.checks:
            if before[check.key].is_explained or not _belongs_to(outage, check, run):
                continue
            explanation = Explanation(
                project=change.project,
                period=run.period,
                run=run,
                outage=outage,
                check_key=check.key,
                check_message=check.message,
                adds_to_earlier=bool(before[check.key].applying),
                reason=outage.reason,
                evidence=outage.evidence,
                created_by=outage.created_by,
            )
            save_checked(explanation, change.project)
            summary = _EXPLAINED(period=run.period, author=str(outage.created_by))
            append_event(change.actor, change.project, explanation, summary, outage.reason)


def _has_explained(outage: Outage, run: Run) -> bool:
    """Each of its days is explained once, so a check that later changes reopens like any other."""
    last_day = timezone.localdate(from_ms(to_ms(outage.end) - 1), run.project.zone)
    written = Explanation.objects.filter(outage=outage, period=run.period_id)
    return written.filter(run__last_day__gte=min(last_day, run.last_day)).exists()


def _belongs_to(outage: Outage, check: Check, run: Run) -> bool:
    if check.severity != "warning":
        return False
    if check.key in outage.accepted_checks:
        return True
    if check.code == "substituted":
        own = {(each.rule, to_ms(each.start)) for each in outage.substitutions.all()}
        return any(
            (each.channels, each.spans, each.reason) == (check.channels, check.spans, outage.reason)
            and (each.rule, each.start_ms) in own
            for each in run.results.substitutions
        )
    return check.code in OWN_CODES and part_in_outage(check, outage, run) is not None
