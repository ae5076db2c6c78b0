"""Calculating a period, and telling whether a calculation still holds."""

from datetime import date
from hashlib import sha256

from django.core.cache import cache
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from calculations.engine.calculation import Calculation, calculate_scope
from calculations.engine.fingerprint import fingerprint_of_parts, part_hashes, rule_of
from calculations.engine.outcome import Progress, silently
from calculations.engine.results import ENGINE_VERSION
from calculations.engine.storage import dump
from calculations.models.runs import Run
from calculations.services.differences import ENGINE, differing_inputs
from calculations.services.found_releases import open_found_releases
from calculations.services.outage_explanations import explain_outages
from calculations.services.pinning import PinnedScope, pin, pin_at_once, refusing_faults
from calculations.services.reopening import engine_changed_figures
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.periods import require_creditable
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.models import Job, Project, Role
from projects.services.access import Actor, require_role
from projects.services.audit import chain_head
from projects.services.change import changing
from projects.services.jobs import Running, start_job
from projects.services.versions import methodology_on

CALCULATORS = tuple(role for role in Role if role != Role.VERIFIER)
A_DAY_S = 24 * 3600
CAUSE_LABELS = {
    "methodology": _("Methodology"),
    "setup": _("Set-up and balance"),
    "parameters": _("Parameters"),
    "readings": _("Readings"),
    "calibrations": _("Meters and calibrations"),
    "substitutions": _("Substitutions"),
    ENGINE: _("Calculation engine"),
}


def latest_run(period: MonitoringPeriod) -> Run | None:
    return period.runs.first()


def latest_runs(
    project: Project, periods: QuerySet[MonitoringPeriod] | None = None
) -> dict[int, Run]:
    """By the period's id."""
    runs = Run.objects.filter(project=project, period__removed=False).defer("stored_inputs")
    if periods is not None:
        runs = runs.filter(period__in=periods)
    latest = runs.select_related("period__project", "project").order_by("period_id", "-id")
    return {run.period_id: run for run in latest.distinct("period_id")}


def last_day_so_far(period: MonitoringPeriod) -> date:
    """A period under way is calculated up to yesterday, so that days to come are no gap."""
    yesterday = period.project.today() - ONE_DAY
    under_way = period.first_day <= yesterday and not period.project.methodology.by_whole_years
    return min(period.last_day, yesterday) if under_way else period.last_day


def start_calculation(actor: Actor, period: MonitoringPeriod) -> Job:
    require_role(actor, period.project, *CALCULATORS)
    _require_calculable(period.project, period)
    title = _("Calculate %(period)s") % {"period": period}
    return start_job(actor, period.project, title, calculation_job, period.pk)


def _require_calculable(project: Project, period: MonitoringPeriod) -> None:
    """Where the crediting period has shrunk since, the days that it lost just earn nothing."""
    if not period.runs.exists():
        require_creditable(project, period.first_day, period.last_day)


def calculation_job(running: Running, period_id: int) -> str:
    period = MonitoringPeriod.with_removed.get(project=running.project, pk=period_id)
    calculate_period(running.actor, period, running.progress)
    return period.get_absolute_url()


def calculate_period(actor: Actor, period: MonitoringPeriod, progress: Progress = silently) -> Run:
    """Gives back the latest run if nothing that bears on it has changed."""
    with changing(actor, period.project, *CALCULATORS) as change, refusing_faults():
        period.refresh_from_db()
        if period.removed:
            raise Refusal(_("This period has been removed."))
        project = Project.objects.get(pk=period.project_id)
        _require_calculable(project, period)
        progress(0.02, str(_("Gathering the readings")))
        pinned = pin(project, period.first_day, last_day_so_far(period))
        hashes = part_hashes(pinned.scope)
        latest = latest_run(period)
        if latest and _would_repeat(latest, hashes, pinned):
            explain_outages(change, latest)
            return latest
        calculation = calculate_scope(pinned.scope, progress)
        run = _run(project, pinned, hashes, calculation)
        run.period = period
        change.add(run, f"Calculated {period}")
        open_found_releases(change, calculation.results.checks, calculation.methodology)
        explain_outages(change, run)
        return run


def _would_repeat(run: Run, hashes: dict[str, str], pinned: PinnedScope) -> bool:
    """A new run takes up new wording too, although its fingerprint is the same."""
    same_text = run.inputs.methodology_text == pinned.scope.inputs.methodology_text
    return same_text and (run.part_hashes, run.engine_version) == (hashes, ENGINE_VERSION)


def unstored_run(project: Project, first_day: date, last_day: date) -> tuple[Run, Calculation]:
    """For days that need not be a monitoring period."""
    pinned = pin_at_once(project, first_day, last_day)
    shown = methodology_on(project, last_day)
    with refusing_faults():
        calculation = calculate_scope(pinned.scope, shown_as=shown)
    return _run(project, pinned, part_hashes(pinned.scope), calculation), calculation


def _run(
    project: Project, pinned: PinnedScope, hashes: dict[str, str], calculation: Calculation
) -> Run:
    results, claimed = calculation.results, calculation.methodology.claim
    return Run(
        project=project,
        first_day=results.first_day,
        last_day=results.last_day,
        fingerprint=fingerprint_of_parts(hashes),
        part_hashes=hashes,
        engine_version=results.engine_version,
        store_position=pinned.store_position,
        channel_ids=pinned.channel_ids,
        stored_inputs=dump(calculation.inputs).decode(),
        stored_results=dump(results).decode(),
        reductions_t=results.total[claimed] if claimed else None,
        claimable_t=results.claimable,
    )


def is_stale(run: Run) -> bool:
    return bool(changed_causes(run))


def changed_causes(run: Run) -> list[str]:
    """Which kinds of input differ now from those that the run pinned, and ENGINE if today's
    engine gives other figures from those."""
    period = MonitoringPeriod.with_removed.select_related("project").get(pk=run.period_id)
    try:
        text = methodology_on(period.project, last_day_so_far(period)).text
        hashes = _current_hashes(period, text, rule_of(run.part_hashes))
    except Refusal:
        return ["setup"]  # it could be calculated then, and cannot now
    causes = differing_inputs(run, hashes, text)
    return [*causes, ENGINE] if engine_changed_figures(run) else causes


def _current_hashes(period: MonitoringPeriod, methodology_text: str, rule: int) -> dict[str, str]:
    """Every change but one to the methodology's file moves the head of the audit chain."""
    head = chain_head(period.project)[1]
    with refusing_faults():
        text = sha256(methodology_text.encode()).hexdigest()
        last_day = last_day_so_far(period)
        key = f"part-hashes:{period.pk}:{head}:{text}:{last_day}:{rule}:{ENGINE_VERSION}"
        if (hashes := cache.get(key)) is None:
            hashes = part_hashes(pin(period.project, period.first_day, last_day).scope, rule)
            cache.set(key, hashes, A_DAY_S)
    return dict(hashes)
