"""Which round is due, and which were missed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta

from django.utils import timezone

from monitoring.instants import DAY_MS
from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.models.rounds import RoundPlan
from monitoring.services.hand_readings import hand_interval, round_channels
from projects import formatting
from projects.models import Project, Role
from projects.services.access import Actor
from projects.services.change import changing

PLANNERS = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
DAYS_SHOWN = 7


@dataclass(frozen=True)
class Slot:
    """A round counts for the planned time that is nearest to it."""

    at: datetime
    opens: datetime
    closes: datetime
    is_whole_day: bool

    def __str__(self) -> str:
        return formatting.day(self.at) if self.is_whole_day else formatting.moment(self.at)


@dataclass(frozen=True)
class RoundStatus:
    times: Sequence[str] = ()  # with none, one round a day is expected
    last_at: datetime | None = None
    due: Slot | None = None  # its time has come, and it can still be made
    upcoming: Slot | None = None
    missed: Sequence[Slot] = ()  # in the last seven days, the latest first


def plan_of(project: Project) -> RoundPlan | None:
    return RoundPlan.objects.filter(project=project).first()


def plan_rounds(actor: Actor, project: Project, times: Sequence[time]) -> RoundPlan:
    with changing(actor, project, *PLANNERS) as change:
        plan = plan_of(project) or RoundPlan()
        written = sorted({f"{each:%H:%M}" for each in times})
        if not plan.pk or written != plan.times:
            change.save(plan, {"times": written, "since": timezone.now()})
        return plan


def round_status(project: Project, now: datetime | None = None) -> RoundStatus | None:
    """Return None if nothing is read on rounds."""
    if not (channels := round_channels(project)):
        return None
    now = now or timezone.now()
    rounds = JournalEntry.objects.filter(project=project, kind=EntryKind.READING).in_force()
    made_at = rounds.values_list("at", flat=True)
    last_at, plan = made_at.first(), plan_of(project)
    if plan and plan.times:
        times, since = plan.times_of_day, plan.since
    elif all(hand_interval(each).nominal_ms > DAY_MS for each in channels):
        return RoundStatus(last_at=last_at)
    else:
        times, since = [], made_at.last() or now
    recent = list(made_at.filter(at__gte=now - timedelta(days=DAYS_SHOWN + 2)))
    not_made = [
        slot
        for slot in _slots(project, times, now)
        if not any(slot.opens <= at < slot.closes for at in recent)
    ]
    earliest = now - timedelta(days=DAYS_SHOWN)
    missed = [slot for slot in not_made if slot.at >= since and earliest < slot.closes <= now]
    return RoundStatus(
        times=plan.times if plan else (),
        last_at=last_at,
        due=next((slot for slot in not_made if slot.at <= now < slot.closes), None),
        upcoming=next((slot for slot in not_made if slot.at > now), None),
        missed=missed[::-1],
    )


def _slots(project: Project, times: Sequence[time], now: datetime) -> Iterator[Slot]:
    today = timezone.localdate(now, project.zone)
    planned = [
        datetime.combine(today + timedelta(days=days), each, project.zone).astimezone(UTC)
        for days in range(-DAYS_SHOWN - 1, 4)
        for each in times or [time.min]
    ]
    planned = sorted(set(planned))  # two times may fall together when the clocks go forward
    for before, at, after in zip(planned, planned[1:], planned[2:], strict=False):
        if times:
            yield Slot(at, before + (at - before) / 2, at + (after - at) / 2, is_whole_day=False)
        else:
            yield Slot(at, at, after, is_whole_day=True)
