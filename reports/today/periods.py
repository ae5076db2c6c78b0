"""The open periods: what blocks or loses credit in them, and how the running one is doing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from hashlib import sha256

from django.core.cache import cache
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from calculations.engine.results import Check
from calculations.live.state import is_metered, main_figure
from calculations.models.runs import Run
from calculations.services.awaited import awaited_on, blocks_among
from calculations.services.check_texts import CheckWriter
from calculations.services.explanations import unexplained_in_each
from calculations.services.runs import latest_runs
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.channel_names import channel_names
from projects import formatting
from projects.day_spans import ONE_DAY
from projects.models import Project
from projects.services.audit import chain_head
from reports.services.estimate import estimate_t
from reports.today.emissions import Emission, latest_emissions

AN_HOUR_S = 3600
MOST_BLOCKS_SHOWN = 3


@dataclass(frozen=True)
class Concern:
    """Something that blocks a report, loses credit or puts it in doubt."""

    kind: str  # "blocks", "loses", "doubt" or "awaited"
    code: str
    title: str
    detail: str
    url: str
    is_ongoing: bool = False
    tonnes: float | None = None
    tonnes_per_hour: float | None = None
    asset: str = ""
    channels: tuple[str, ...] = ()

    @property
    def tone(self) -> str:
        if self.kind == "awaited":
            return "info"
        return (
            "bad" if self.kind == "blocks" or (self.kind == "loses" and self.is_ongoing) else "warn"
        )

    @property
    def rank(self) -> tuple[bool, int, bool, float, float]:
        """Blocks come first, then what is being lost now, and the most tonnes first."""
        sizes = -(self.tonnes_per_hour or 0) if self.is_ongoing else 0, -(self.tonnes or 0)
        urgency = ("bad", "warn", "info").index(self.tone)
        return self.kind != "blocks", urgency, not self.is_ongoing, *sizes


@dataclass(frozen=True)
class RunningPeriod:
    id: int
    name: str
    url: str
    first_day: date
    last_day: date
    calculated_to: date | None = None
    tonnes: float | None = None
    estimate_t: float | None = None  # for the days that are calculated
    is_blocked: bool = False
    awaits_figures: bool = False

    @property
    def percent_of_estimate(self) -> float | None:
        if self.tonnes is None or not self.estimate_t:
            return None
        return 100 * self.tonnes / self.estimate_t


@dataclass(frozen=True)
class OpenPeriods:
    running: RunningPeriod | None
    concerns: list[Concern]
    emissions: list[Emission]


def open_periods(project: Project) -> OpenPeriods:
    """Every change but one to the methodology's file moves the head of the audit chain."""
    text = sha256(project.methodology.text.encode()).hexdigest()
    head = chain_head(project)[1]
    key = f"open-periods:{head}:{text}:{project.today()}:{get_language()}"
    found: OpenPeriods | None = cache.get(key)
    if found is None:
        found = _open_periods(project)
        cache.set(key, found, AN_HOUR_S)
    return found


def tonnes_at_stake(checks: list[Check]) -> float | None:
    """Return those of the largest. Checks overlap, so a sum would count tonnes twice."""
    return max((check.tonnes for check in checks if check.tonnes is not None), default=None)


def _open_periods(project: Project) -> OpenPeriods:
    today = project.today()
    periods = MonitoringPeriod.objects.filter(project=project, first_day__lte=today)
    unsigned = periods.filter(days_fixed=False)
    runs = latest_runs(project, unsigned)
    unexplained = unexplained_in_each(runs.values())
    concerns = [each for pk, run in runs.items() for each in _concerns(run, unexplained[pk])]
    running = periods.filter(last_day__gte=today - ONE_DAY).select_related("project").last()
    emissions = latest_emissions(project)
    if running is None or not is_metered(project.methodology):
        return OpenPeriods(None, concerns, emissions)
    run = runs.get(running.pk) or running.runs.first()
    return OpenPeriods(_running(running, run), concerns, emissions)


def _concerns(run: Run, warnings: list[Check]) -> Iterator[Concern]:
    project, writer = run.project, CheckWriter(run.inputs, run.methodology, run.project)
    awaited = awaited_on(run, project.today())
    blocking = blocks_among(run.results.checks, awaited)
    all_checks_url = project.url("checks", run.period_id)
    for check in blocking[:MOST_BLOCKS_SHOWN]:
        text = writer.text_of(check)
        yield Concern(
            "blocks",
            check.code,
            _("%(period)s is blocked: %(reason)s") % {"period": run.period, "reason": text.label},
            text.what,
            project.url("check", run.pk, check.key),
            tonnes=check.tonnes,
            asset=check.asset,
            channels=check.channels,
        )
    if more := blocking[MOST_BLOCKS_SHOWN:]:
        title = ngettext(
            "%(count)d more check blocks %(period)s",
            "%(count)d more checks block %(period)s",
            len(more),
        ) % {"count": len(more), "period": run.period}
        yield Concern("blocks", "more_blocks", title, _labels(more, writer), all_checks_url)
    if awaited:
        yield _awaiting(run, awaited)
    if warnings:
        title = ngettext(
            "%(count)d warning of %(period)s is not explained",
            "%(count)d warnings of %(period)s are not explained",
            len(warnings),
        ) % {"count": len(warnings), "period": run.period}
        yield Concern(
            "doubt",
            "unexplained_warnings",
            title,
            _labels(warnings, writer),
            all_checks_url,
            tonnes=tonnes_at_stake(warnings),
        )


def _awaiting(run: Run, awaited: dict[str, date]) -> Concern:
    checks = [check for check in run.results.checks if check.key in awaited]
    keys = tuple(dict.fromkeys(key for check in checks for key in check.channels))
    names = channel_names(run.project)
    facts = {"period": run.period, "day": formatting.day(min(awaited.values()))}
    return Concern(
        "awaited",
        "awaited_figures",
        _("%(period)s awaits figures that are entered by hand, due %(day)s") % facts,
        " · ".join(names.get(key, key) for key in keys),
        run.project.url("checks", run.period_id),
        channels=keys,
    )


def _labels(checks: list[Check], writer: CheckWriter) -> str:
    largest_first = sorted(checks, key=lambda check: -(check.tonnes or 0))
    return " · ".join(dict.fromkeys(writer.text_of(check).label for check in largest_first))


def _running(period: MonitoringPeriod, run: Run | None) -> RunningPeriod:
    project = period.project
    names = period.pk, str(period), period.get_absolute_url(), period.first_day, period.last_day
    if run is None:
        return RunningPeriod(*names)
    symbol, results = main_figure(run.methodology), run.results
    spans = [results.total] if results.total else results.years.values()
    figures = [each for span in spans if isinstance(each := span.get(symbol), float)]
    awaited = awaited_on(run, project.today())
    return RunningPeriod(
        *names,
        calculated_to=min(run.last_day, project.today()),
        tonnes=sum(figures) if figures else None,
        estimate_t=estimate_t(project, run.first_day, run.last_day)
        if run.methodology.claim
        else None,
        is_blocked=bool(blocks_among(results.checks, awaited)),
        awaits_figures=bool(awaited),
    )
