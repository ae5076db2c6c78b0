"""The scheduler's rounds: look at the plants that changed, and keep open periods calculated.

A post triggers nothing by itself. It moves the project's audit chain on, and the next round finds
that, so any number of posts between two rounds cost one look.
"""

import logging
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from time import monotonic

import msgspec
from django.db import transaction
from django.db.models import F, Min, OuterRef, Q, Subquery
from django.utils import timezone

from calculations.live.state import is_metered
from calculations.models.watch import PlantWatch
from calculations.services.found_releases import is_release, open_found_releases
from calculations.services.nightly import check_period
from calculations.services.plant_alerts import send_alert
from calculations.services.plant_state import look_at_plant
from calculations.services.runs import CALCULATORS
from monitoring.days import instants_of_days
from monitoring.instants import from_ms
from monitoring.models.deliveries import Delivery
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.store import store_position
from projects.day_spans import ONE_DAY
from projects.models import AuditEvent, Project
from projects.services.access import SCHEDULER
from projects.services.change import changing

logger = logging.getLogger(__name__)

ROUND_S = 50  # after which a round gives its worker back; the next one goes on from there
RETRY_AFTER = timedelta(minutes=15)
LONGEST_LOOK_BACK = timedelta(days=7)
SETTLING = timedelta(minutes=2)  # so that a person's changes in a row give one run
BETWEEN_RUNS = timedelta(minutes=10)
BETWEEN_RUNS_FOR_LOGGERS = timedelta(hours=6)
DAY_IS_IN_BY = time(2)  # when the loggers will have sent all of yesterday
# Deliveries are judged by their days. The others bear on no figure.
_NO_CAUSE_TO_CALCULATE = (
    "monitoring.delivery",
    "calculations.run",
    "calculations.explanation",
    "projects.storedfile",
)


def watch_plants() -> None:
    unwatched = Project.objects.exclude(pk__in=PlantWatch.objects.values("project"))
    new = [PlantWatch(project_id=pk) for pk in unwatched.values_list("pk", flat=True)]
    PlantWatch.objects.bulk_create(new, ignore_conflicts=True)
    head = AuditEvent.objects.filter(project=OuterRef("project")).values("sequence")[:1]
    due = PlantWatch.objects.filter(
        Q(watched_position__lt=Subquery(head)) | Q(watch_due_at__lte=timezone.now())
    )
    # Who has waited longest comes first, so a round that runs out of time starves nobody.
    in_turn = due.order_by(F("watched_at").asc(nulls_first=True))
    _in_one_round(in_turn.values_list("pk", flat=True), _watch)


def calculate_due_periods() -> None:
    due = PlantWatch.objects.filter(periods_due_at__lte=timezone.now()).order_by("periods_due_at")
    _in_one_round(due.values_list("pk", flat=True), _calculate_periods)


def _in_one_round(watch_ids: Iterable[int], work: Callable[[int], None]) -> None:
    """One project's fault must not cost the others their turn."""
    deadline = monotonic() + ROUND_S
    for watch_id in watch_ids:
        if monotonic() > deadline:
            return
        try:
            work(watch_id)
        except Exception:
            logger.exception("%s failed for watch %s", work.__name__, watch_id)


def _watch(watch_id: int) -> None:
    """Rounds that overlap share the work, as each skips the row that another holds."""
    rows = PlantWatch.objects.filter(pk=watch_id).select_related("project")
    with transaction.atomic():
        watch = rows.select_for_update(skip_locked=True, of=["self"]).first()
        if watch is None:
            return
        now, position = timezone.now(), store_position(watch.project)
        is_due = watch.watch_due_at is not None and watch.watch_due_at <= now
        if position <= watch.watched_position and not is_due:
            return
        unseen = Delivery.objects.filter(project=watch.project, position__gt=watch.watched_position)
        starts = unseen.aggregate(
            logged=Min("start", filter=Q(logger__isnull=False)),
            entered=Min("start", filter=Q(logger=None)),
            recent=Min(
                "start", filter=Q(created_at__gt=now - ONE_DAY, end__gt=now - LONGEST_LOOK_BACK)
            ),
        )
        _plan_calculation(watch, now, starts["logged"], starts["entered"])
        watch.watched_position, watch.watched_at, watch.watch_due_at = position, now, None
        try:
            with transaction.atomic(), timezone.override(watch.project.zone):
                _look_and_tell(watch, now, starts["recent"])
        except Exception:
            logger.exception("Could not look at the plant of %s", watch.project.slug)
            watch.watch_due_at = now + RETRY_AFTER
        watch.save()


def _look_and_tell(watch: PlantWatch, now: datetime, delivered_from: datetime | None) -> None:
    project = watch.project
    if not is_metered(project.methodology):
        return
    since = timezone.localdate(max(delivered_from or now, now - LONGEST_LOOK_BACK), project.zone)
    state, told = look_at_plant(project, now, watch.state, since), watch.told
    urgent = [incident for incident in state.incidents if incident.is_urgent]
    # The journal event that a release opens sends a notice of its own.
    if releases := [each for each in urgent if is_release(each.check, project.methodology)]:
        urgent = [each for each in urgent if each not in releases]
        with changing(SCHEDULER, project, *CALCULATORS) as change:
            open_found_releases(change, [each.check for each in releases], project.methodology)
    for incident in filter(told.is_new, urgent):
        send_alert(project, state, incident)
    watch.stored_told = msgspec.json.encode(told.with_incidents(urgent, state.at_ms)).decode()
    watch.stored_state = msgspec.json.encode(state).decode()
    watch.state_position = watch.watched_position
    watch.watch_due_at = from_ms(state.valid_until_ms)


def _plan_calculation(
    watch: PlantWatch, now: datetime, logged_from: datetime | None, entered_from: datetime | None
) -> None:
    """A period is calculated up to yesterday, so today's readings are no cause."""
    project = watch.project
    today = timezone.localdate(now, project.zone)
    midnight = instants_of_days(today, today, project.zone)[0]
    last = watch.periods_calculated_at or now - ONE_DAY
    events = AuditEvent.objects.filter(project=project, sequence__gt=watch.watched_position)
    times = [watch.periods_due_at] if watch.periods_due_at else []
    is_entered = entered_from is not None and entered_from < midnight
    if is_entered or events.exclude(record_type__in=_NO_CAUSE_TO_CALCULATE).exists():
        times.append(max(now + SETTLING, last + BETWEEN_RUNS))
    elif logged_from is not None and logged_from < midnight:
        day_is_in = _when_day_is_in(project, today)
        times.append(max(now + SETTLING, last + BETWEEN_RUNS_FOR_LOGGERS, day_is_in))
    watch.periods_due_at = min(times, default=None)


def _when_day_is_in(project: Project, day: date) -> datetime:
    return datetime.combine(day, DAY_IS_IN_BY, project.zone)


def _calculate_periods(watch_id: int) -> None:
    """The turn is taken by moving its time on, so a worker that dies only delays it."""
    now, row = timezone.now(), PlantWatch.objects.filter(pk=watch_id)
    retry_at = now + RETRY_AFTER
    if not row.filter(periods_due_at__lte=now).update(periods_due_at=retry_at):
        return
    project = row.select_related("project").get().project
    today = project.today()
    if Delivery.objects.filter(project=project).exists():
        begun = MonitoringPeriod.objects.filter(project=project, first_day__lt=today)
        with timezone.override(project.zone):
            for period in begun.filter(days_fixed=False):
                check_period(period)
    next_at = _when_day_is_in(project, today)
    if next_at <= now:
        next_at = _when_day_is_in(project, today + ONE_DAY)
    row.update(periods_calculated_at=now)
    # A change meanwhile has set an earlier time, which stays.
    row.filter(periods_due_at=retry_at).update(periods_due_at=next_at)
