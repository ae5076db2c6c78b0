"""One outage, one action: the journal's entry, the substitutions and the explanation together."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from calculations.services.outage_explanations import explain_outages
from calculations.services.outage_gaps import Gap, Trial
from calculations.services.remedies import Remedy, remedy_of
from calculations.services.runs import latest_run, start_calculation
from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.models.outages import Outage
from monitoring.models.periods import MonitoringPeriod
from monitoring.models.substitutions import Substitution, SubstitutionState
from monitoring.services.journal import add_entry
from monitoring.services.substitutions import approve_substitution, propose_together
from projects.errors import Refusal
from projects.messages import message_template
from projects.models import Project, Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing

_RECORDED = message_template("outage.recorded", "Recorded the outage of {time}")


def settle_outage(
    actor: Actor,
    project: Project,
    gaps: Sequence[Gap],
    remedy: Remedy,
    reason: str,
    evidence: StoredFile | None = None,
    entry: JournalEntry | None = None,
) -> Outage:
    """`entry` is the journal's event. With none, one is written."""
    gaps = [gap for gap in gaps if gap.is_included]
    with changing(actor, project, Role.PLANT_MANAGER) as change:
        require_none_waiting(project, gaps)
        outage = Outage(
            start=min(gap.start for gap in gaps),
            end=max(gap.end for gap in gaps),
            reason=reason.strip(),
            evidence=evidence,
            channel_ids=sorted(gap.channel.pk for gap in gaps),
            accepted_checks=[check.key for check, _text in remedy.raises],
        )
        if not remedy.substitutions and (same := _explained_before(project, outage)):
            return same
        outage.entry = entry or _write_in_journal(actor, project, outage, gaps)
        outage.project = project
        change.add(outage, _RECORDED(time=str(outage)), outage.reason)
        if remedy.substitutions:
            propose_together(change, outage, remedy.substitutions)
        else:
            for run in filter(None, map(latest_run, periods_of(outage))):
                explain_outages(change, run)
        return outage


def approve_outage(actor: Actor, outage: Outage, note: str = "") -> Outage:
    """Its periods are calculated again, which brings the tonnes and the explanation."""
    approve_substitution(actor, substitution_to_decide(outage), note)
    for period in periods_of(outage).filter(runs__isnull=False).distinct():
        start_calculation(actor, period)
    return Outage.objects.get(pk=outage.pk)


def substitution_to_decide(outage: Outage) -> Substitution:
    """A decision on one of an outage's substitutions holds for all of them."""
    if not (first := outage.first_substitution):
        raise Refusal(_("This outage was only explained, so there is nothing to decide."))
    return first


def effect_of_outage(outage: Outage) -> Remedy | None:
    """Return what approving it would do now, if it awaits approval."""
    if outage.state != SubstitutionState.PROPOSED:
        return None
    trial = Trial(outage.project, outage.start, outage.end)
    return remedy_of(trial, list(outage.substitutions.all()))


def periods_of(outage: Outage) -> QuerySet[MonitoringPeriod]:
    first, last = (
        timezone.localdate(at, outage.project.zone)
        for at in (outage.start, outage.end - timedelta(seconds=1))
    )
    periods = MonitoringPeriod.objects.filter(project=outage.project)
    return periods.filter(first_day__lte=last, last_day__gte=first)


def require_none_waiting(project: Project, gaps: Sequence[Gap]) -> None:
    waiting = Outage.objects.filter(
        project=project, substitutions__state=SubstitutionState.PROPOSED
    )
    for outage in waiting.distinct():
        for gap in gaps:
            is_same_time = gap.start < outage.end and outage.start < gap.end
            if gap.is_included and is_same_time and gap.channel.pk in outage.channel_ids:
                message = _(
                    "The outage of %(time)s already awaits approval. "
                    "To settle it in another way, withdraw it under Substitutions."
                )
                raise Refusal(message % {"time": outage})


def _explained_before(project: Project, outage: Outage) -> Outage | None:
    names = ("start", "end", "reason", "evidence", "channel_ids")
    same = {name: getattr(outage, name) for name in names}
    return Outage.objects.filter(project=project, substitutions=None, **same).first()


def _write_in_journal(
    actor: Actor, project: Project, outage: Outage, gaps: Sequence[Gap]
) -> JournalEntry:
    assets = {gap.channel.asset for gap in gaps}
    title = Truncator(outage.reason.splitlines()[0]).chars(120)
    values = {
        "kind": EntryKind.EVENT,
        "at": outage.start,
        "ended_at": outage.end,
        "asset": assets.pop() if len(assets) == 1 else None,
        "title": title,
        "text": "" if title == outage.reason else outage.reason,
    }
    return add_entry(actor, project, values, [outage.evidence] if outage.evidence else [])
