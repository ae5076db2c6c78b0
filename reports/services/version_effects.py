"""What another version of the methodology would change: in words, in tonnes and in checks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from typing import NamedTuple

from django.core.cache import cache

from calculations.engine.calculation import calculate_scope
from calculations.engine.comparison import figures_agree
from calculations.engine.inputs import Inputs
from calculations.engine.results import ENGINE_VERSION, Check, Results
from calculations.services.check_texts import CheckText, CheckWriter
from calculations.services.pinning import pin, refusing_faults
from calculations.services.runs import A_DAY_S, last_day_so_far
from monitoring.models.periods import MonitoringPeriod
from projects import methodologies
from projects.errors import Refusal
from projects.methodologies import Methodology, units
from projects.models import Project
from projects.services.audit import chain_head
from projects.services.versions import (
    VersionName,
    adopted_for,
    adoptions_of,
    methodology_on,
    project_under,
)
from reports.models.reports import Report
from reports.services.adoption import first_day_from, require_fitting
from reports.services.fallen import NOISE_T
from reports.services.kept_versions import verified_versions
from reports.services.ledger import verified_reports


class LabelledCheck(NamedTuple):
    text: CheckText
    check: Check


class _Side(NamedTuple):
    inputs: Inputs
    results: Results


class ChangedEmission(NamedTuple):
    year: str
    figure: str
    unit: str
    before: float | str | None
    after: float | str | None


@dataclass(frozen=True)
class PeriodEffect:
    """Both sides are calculated from today's data, so the version is all that differs."""

    period: MonitoringPeriod
    report: Report | None
    version_now: str
    fault: str = ""  # why it cannot be calculated
    reductions_before_t: float | None = None
    reductions_after_t: float | None = None
    claimable_before_t: int | None = None
    claimable_after_t: int | None = None
    emissions: list[ChangedEmission] = field(default_factory=list)  # of an inventory
    new_checks: list[LabelledCheck] = field(default_factory=list)
    ended_checks: list[LabelledCheck] = field(default_factory=list)

    @property
    def difference_t(self) -> float | None:
        if self.reductions_before_t is None or self.reductions_after_t is None:
            return None
        return self.reductions_after_t - self.reductions_before_t

    @property
    def is_verified(self) -> bool:
        return self.report is not None and self.report.state == Report.State.VERIFIED

    @property
    def is_in_review(self) -> bool:
        return self.report is not None and not self.report.is_editable and not self.is_verified


@dataclass(frozen=True)
class VersionEffect:
    methodology: Methodology
    first_day: date | None
    gained: list[Methodology]  # the versions whose changes would come in
    undone: list[Methodology]  # those whose changes would be taken back
    periods: list[PeriodEffect]

    @property
    def difference_t(self) -> float | None:
        known = [each.difference_t for each in self.periods if each.difference_t is not None]
        return sum(known) if known else None


def version_effect(
    project: Project, name: VersionName, period: MonitoringPeriod | None
) -> VersionEffect:
    """Calculate each period from this one on under both versions. Nothing is stored."""
    require_fitting(project, name)
    first_day, wanted = first_day_from(project, period), name.load()
    begun = MonitoringPeriod.objects.filter(
        project=project, last_day__gte=first_day or date.min, first_day__lte=project.today()
    )
    now = methodology_on(project, period.last_day if period else date.max)
    adoptions, kept = adoptions_of(project), verified_versions(project)
    reports = {each.period_id: each for each in Report.objects.filter(project=project)}
    head, effects = chain_head(project)[1], []
    for each in begun.select_related("project"):
        own = adopted_for(project, adoptions, each.last_day)
        if adoptions:
            own = kept.get(each.pk, own)
        sides = project_under(project, own), project_under(project, name)
        effects.append(_period_effect(*sides, each, reports.get(each.pk), head))
    return VersionEffect(
        wanted,
        first_day,
        gained=_between(now, wanted) if now.key == wanted.key else [wanted],
        undone=_between(wanted, now),
        periods=effects,
    )


def reports_that_lose(project: Project, name: VersionName) -> Iterator[Report]:
    """Return the verified reports that are still to be restated with this version, at a loss."""
    adoptions, head = adoptions_of(project), chain_head(project)[1]
    verified = verified_reports(project).select_related("period__project", "submission__run")
    for report in {each.period_id: each for each in verified}.values():
        assert report.submission
        kept = VersionName.of(report.submission.run.methodology)
        if kept == name or adopted_for(project, adoptions, report.period.last_day) != name:
            continue
        old, new = project_under(project, kept), project_under(project, name)
        effect = _period_effect(old, new, report.period, report, head)
        if effect.fault or (effect.difference_t or 0) < -NOISE_T:
            yield report


def _between(earlier: Methodology, later: Methodology) -> list[Methodology]:
    """Return the versions after the earlier one, up to and with the later one."""
    numbers = [each.version for each in methodologies.later_versions(earlier)]
    if earlier.key != later.key or later.version not in numbers:
        return []
    wanted = numbers[: numbers.index(later.version) + 1]
    return [VersionName(later.key, number).load() for number in wanted]


def _period_effect(
    now: Project, then: Project, period: MonitoringPeriod, report: Report | None, head: str
) -> PeriodEffect:
    """`head` is that of the audit chain, which every change to the data moves."""
    old, new = now.methodology, then.methodology
    try:
        old_inputs, before = _calculated(now, period, head)
        new_inputs, after = _calculated(then, period, head)
    except Refusal as refusal:
        return PeriodEffect(period, report, old.version, fault=str(refusal))
    return PeriodEffect(
        period,
        report,
        old.version,
        reductions_before_t=float(before.total[old.claim]) if old.claim else None,
        reductions_after_t=float(after.total[new.claim]) if new.claim else None,
        claimable_before_t=before.claimable,
        claimable_after_t=after.claimable,
        emissions=_changed_emissions(before, after, new) if not new.claims_credits else [],
        new_checks=_only_in(after, before, CheckWriter(new_inputs, new)),
        ended_checks=_only_in(before, after, CheckWriter(old_inputs, old)),
    )


def _calculated(project: Project, period: MonitoringPeriod, head: str) -> _Side:
    last_day = last_day_so_far(period)
    text = sha256(project.methodology.text.encode()).hexdigest()
    key = f"version-effect:{period.pk}:{head}:{text}:{last_day}:{ENGINE_VERSION}"
    side: _Side | None = cache.get(key)
    if side is None:
        pinned = pin(project, period.first_day, last_day)
        with refusing_faults():
            side = _Side(pinned.scope.inputs, calculate_scope(pinned.scope).results)
        cache.set(key, side, A_DAY_S)
    return side


def _only_in(results: Results, other: Results, writer: CheckWriter) -> list[LabelledCheck]:
    known = {_subject(check) for check in other.checks}
    return [
        LabelledCheck(writer.text_of(check), check)
        for check in results.checks
        if _subject(check) not in known
    ]


def _subject(check: Check) -> tuple[object, ...]:
    return check.code, check.severity, check.channels, check.asset, check.meter, check.spans


def _changed_emissions(
    before: Results, after: Results, methodology: Methodology
) -> list[ChangedEmission]:
    emissions = methodology.features.emissions
    symbols = [emissions.symbol] if emissions else methodology.results
    changed = []
    for year, figures in after.years.items():
        for figure, value in figures.items():
            symbol, old = figure.partition("[")[0], before.years.get(year, {}).get(figure)
            if symbol in symbols and not figures_agree(old, value):
                unit = methodology.equations[symbol].unit
                pollutant = methodology.pollutants.get(methodology.ref_of(figure).pollutant)
                shown = (pollutant and pollutant.shown_unit) or unit
                sides = (
                    units.convert(each, unit, shown) if isinstance(each, float) else each
                    for each in (old, value)
                )
                changed.append(ChangedEmission(year, figure, shown, *sides))
    return changed
