"""What stands in the way of the next signature. Leaving things out must not pay."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.engine.emissions import incomplete_emissions
from calculations.engine.plant import Plant
from calculations.engine.wording import listed
from calculations.models.runs import Run
from calculations.services.check_texts import CheckWriter
from calculations.services.differences import ENGINE, same_calculation
from calculations.services.explanations import unexplained_checks
from calculations.services.meter_changes import changes_lifting
from calculations.services.pinning import refusing_faults
from calculations.services.runs import changed_causes, is_stale
from monitoring.services.channel_names import channel_names
from monitoring.services.crediting import creditable_days, unreported_days_before
from monitoring.services.elsewhere import reported_elsewhere_before
from monitoring.services.register import calibrations_lacking_certificate
from monitoring.services.substitutions import unconfirmed_substitutions
from projects import formatting
from projects.models import User
from projects.services.access import roles_of
from projects.services.eligibility import open_eligibility_points
from projects.services.plan import unaccounted_sources
from projects.services.renewal import open_renewals
from projects.services.versions import VersionName, project_on
from reports.models.reports import CONDITIONS_EDITION, Report
from reports.models.signatures import Step
from reports.services import ledger
from reports.services.double_claims import double_claims
from reports.services.estimate import estimate_t
from reports.services.fallen import NOISE_T, Fall, falls_after, falls_before
from reports.services.findings import blocking_findings
from reports.services.upper_limits import channels_without_upper_limit
from reports.services.version_effects import reports_that_lose


class Obstacle(NamedTuple):
    code: str
    text: str
    url: str = ""


class Condition(NamedTuple):
    """A condition for submitting. It is tested again at each later signature."""

    find: Callable[[Report, Run], Iterable[Obstacle]]
    # It does not stop a report that was submitted under an earlier edition of the conditions.
    since_edition: int = CONDITIONS_EDITION


def conditions(viewer: User | None = None) -> list[Condition]:
    return [
        Condition(_of_calculation, since_edition=1),
        Condition(_of_evidence, since_edition=1),
        Condition(_of_plan, since_edition=1),
        Condition(_of_meter_changes, since_edition=1),
        Condition(_of_chosen_restatements, since_edition=1),
        Condition(_of_upper_limits, since_edition=1),
        Condition(_of_forgone_emissions, since_edition=2),
        Condition(_of_earlier_days, since_edition=2),
        Condition(partial(_of_other_projects, viewer=viewer), since_edition=2),
    ]


def obstacles_to(
    step: Step, report: Report, run: Run | None, viewer: User | None = None
) -> list[Obstacle]:
    """Another project is named only where `viewer` is one of its members."""
    period = report.period
    if run is None:
        return [
            Obstacle("no_run", _("The period has not been calculated."), period.get_absolute_url())
        ]
    binding = [each for each in conditions(viewer) if each.since_edition <= _edition_of(report)]
    return [
        *(_of_draft if step == Step.SUBMIT else _of_signed_version)(report, run),
        *(obstacle for each in binding for obstacle in each.find(report, run)),
        *(_of_verification(report, run) if step == Step.VERIFY else ()),
    ]


def excused_obstacles(report: Report, run: Run, viewer: User | None = None) -> list[Obstacle]:
    """Return what would stop this report if it had been submitted under today's conditions."""
    newer = [each for each in conditions(viewer) if each.since_edition > _edition_of(report)]
    return [obstacle for each in newer for obstacle in each.find(report, run)]


def _edition_of(report: Report) -> int:
    version = report.signed_version
    return version.conditions_edition if version else CONDITIONS_EDITION


def _of_draft(report: Report, run: Run) -> Iterator[Obstacle]:
    if causes := changed_causes(run):
        text = _("The inputs have changed since the last calculation. Calculate again.")
        if causes == [ENGINE]:
            text = _("The calculation engine now gives other figures. Calculate again.")
        yield Obstacle("stale", text, report.period.get_absolute_url())
        return
    restated = ledger.restated_version(report)
    if (
        restated
        and restated.forgone_reason == report.forgone_reason
        and same_calculation(restated.run, run)
    ):
        yield Obstacle("nothing_restated", _("Nothing differs from the verified report."))


def _of_calculation(report: Report, run: Run) -> Iterator[Obstacle]:
    project, period = report.project, report.period
    checks_url = project.url("checks", period.pk)
    if period.last_day >= project.today():
        yield Obstacle("period_open", _("The period has not ended."))
    for check in () if report.forgone_reason else run.results.checks:
        if check.severity == "blocking":
            what = CheckWriter(run.inputs, run.methodology, project).text_of(check).what
            yield Obstacle("blocking_check", what, project.url("check", run.pk, check.key))
    if count := len(unexplained_checks(run)):
        text = ngettext("%d warning has no explanation.", "%d warnings have no explanation.", count)
        yield Obstacle("unexplained_warning", text % count, checks_url)


def _of_forgone_emissions(report: Report, run: Run) -> Iterator[Obstacle]:
    """With emissions missing, the negative balance that is carried on would be too small."""
    if not (report.forgone_reason and run.results.blocked):
        return
    with refusing_faults():
        plan = Plant.of(run.inputs).plan
    for check in run.results.checks:
        if names := incomplete_emissions(plan, check):
            text = _(
                "Emissions count even when the claim is forgone, and those of %s are incomplete. "
                "Add the readings, or fill the gap with a substitution."
            )
            url = report.project.url("check", run.pk, check.key)
            yield Obstacle("emissions_missing", text % listed(names), url)


def _of_earlier_days(report: Report, run: Run) -> Iterator[Obstacle]:
    if _only_gives_back(report, run):
        return
    project = report.project
    for first_day, last_day in unreported_days_before(project, report.period.first_day):
        text = _(
            "No report covers %s, earlier in the crediting period. The project manager must add "
            "a period for these days, or record that they were reported elsewhere."
        )
        days = formatting.day_span(first_day, last_day)
        yield Obstacle("days_unreported", text % days, project.url("periods"))


def _of_other_projects(report: Report, run: Run, viewer: User | None) -> Iterator[Obstacle]:
    if run.claimable_t is None or report.forgone_reason or _only_gives_back(report, run):
        return
    for other, channels, meters in double_claims(run):
        is_member = viewer is not None and bool(roles_of(viewer, other.project))
        if channels and is_member:
            text = _("The readings of %(names)s are already claimed by %(project)s, %(report)s.")
        elif channels:
            text = _("The readings of %(names)s are already claimed by another project.")
        elif is_member:
            text = _("%(project)s, %(report)s, already claims with the same meter as %(names)s.")
        else:
            text = _("Another project already claims these days with the same meter as %(names)s.")
        text %= {"names": listed(channels or meters), "project": other.project, "report": other}
        cure = _("Readings earn credit only once. Check the files and the serial numbers.")
        url = other.get_absolute_url() if is_member else ""
        yield Obstacle("claimed_twice", f"{text} {cure}", url)


def _only_gives_back(report: Report, run: Run) -> bool:
    """Nothing must keep a project from correcting an over-claim."""
    restated = ledger.restated_version(report)
    return restated is not None and (
        ledger.entry_for(report, run.results).standing_t < restated.standing_t
    )


def _only_gains(report: Report, run: Run) -> bool:
    """Return whether it is a restatement that adds to the claim, and settles no fall of its own."""
    restated = ledger.restated_version(report)
    return (
        restated is not None
        and ledger.entry_for(report, run.results).standing_t > restated.standing_t
        and (run.reductions_t or 0) >= (restated.run.reductions_t or 0) - NOISE_T
    )


def _of_chosen_restatements(report: Report, run: Run) -> Iterator[Obstacle]:
    """A project must not apply a version only to the verified periods that gain by it."""
    restated = ledger.restated_version(report)
    if restated is None or (run.reductions_t or 0) <= (restated.run.reductions_t or 0):
        return
    name = VersionName.of(run.methodology)
    if name == VersionName.of(restated.run.methodology):
        return
    for other in reports_that_lose(report.project, name):
        if other.period_id != report.period_id:
            text = _(
                "Version %(number)s of the methodology lowers the reductions of %(period)s. "
                "That restatement must be verified before one that gains."
            )
            values = {"number": run.methodology.version, "period": other.period}
            yield Obstacle("losses_first", text % values, other.get_absolute_url())


def _of_evidence(report: Report, run: Run) -> Iterator[Obstacle]:
    project, days = report.project, (run.first_day, run.last_day)
    checks = run.results.checks
    if unmetered := [key for c in checks if c.code == "meter_missing" for key in c.channels]:
        text = _("These channels need a meter, or a stated other source: %s.")
        yield Obstacle("meter_missing", text % _named(run, unmetered), project.url("meters"))
    used = {each.channel for each in run.results.completeness}
    used |= {each.channel for each in run.inputs.substitutions}
    counters = (each for each in run.inputs.channels if each.reading == "counter")
    if unguarded := [each.key for each in counters if each.key in used and each.max_rate is None]:
        text = _("These counters need their greatest rise per hour: %s.")
        yield Obstacle("max_rate_missing", text % _named(run, unguarded), project.url("channels"))
    if lacking := calibrations_lacking_certificate(project, *days):
        text = _("No certificate is filed for the calibration %s.")
        yield Obstacle("certificate_missing", text % listed(lacking), lacking[0].get_absolute_url())
    for each in unconfirmed_substitutions(project, *days):
        text = _("The project manager has not confirmed the substitution for %s.") % each
        yield Obstacle("substitution_unconfirmed", text, each.get_absolute_url())


def _named(run: Run, channel_keys: Iterable[str]) -> str:
    names = channel_names(run.project)
    return listed(names.get(key, key) for key in channel_keys)


def _of_meter_changes(report: Report, run: Run) -> Iterator[Obstacle]:
    for change, _tonnes in changes_lifting(run):
        if not change.approved:
            text = _(
                "Change %(number)s to meter %(meter)s lifted a deduction. "
                "A project manager who did not make it must approve it."
            )
            text %= {"number": change.pk, "meter": change.meter}
            yield Obstacle("meter_change_unapproved", text, change.get_absolute_url())


def _of_upper_limits(report: Report, run: Run) -> Iterator[Obstacle]:
    if lacking := channels_without_upper_limit(run):
        text = _(
            "These channels earn credit, so each needs a highest plausible value, or a meter "
            "with a range in a unit that fits: %s."
        )
        url = report.project.url("channels")
        yield Obstacle("upper_limit_missing", text % _named(run, sorted(lacking)), url)


def _of_plan(report: Report, run: Run) -> Iterator[Obstacle]:
    project = project_on(report.project, report.period.last_day)
    days = run.first_day, run.last_day
    if sources := unaccounted_sources(project, *days):
        text = _("These emission sources are neither present nor declared absent: %s.")
        yield Obstacle(
            "source_unaccounted", text % listed(s.label for s in sources), project.url("assets")
        )
    if count := len(open_eligibility_points(project)):
        text = ngettext(
            "%d point of the eligibility record is open.",
            "%d points of the eligibility record are open.",
            count,
        )
        yield Obstacle("eligibility_open", text % count, project.url("eligibility"))
    if open_renewals(project, *days):
        text = _("The renewal of the crediting period has not been confirmed.")
        yield Obstacle("renewal_open", text, project.url("project-details"))
    if not (report.restatement or report.forgone_reason or creditable_days(project, *days)):
        text = _("No day of this period lies in a crediting period. Move or remove the period.")
        yield Obstacle("not_creditable", text, project.url("periods"))
    estimate = estimate_t(project, *days)
    exceeds = estimate is not None and (run.reductions_t or 0) > estimate
    if exceeds and not report.narratives.get("estimate"):
        text = _(
            "The reductions exceed the design document’s estimate. Say why in the report’s text."
        )
        yield Obstacle("above_estimate", text, project.url("report-text", report.pk))


def _of_signed_version(report: Report, run: Run) -> Iterator[Obstacle]:
    version = report.signed_version
    if is_stale(run):
        text = _("The inputs changed after it was submitted. Return it, to be submitted anew.")
        if changed_causes(run) == [ENGINE]:
            text = _("The calculation engine now gives other figures. Return the report.")
        yield Obstacle("stale", text, report.period.get_absolute_url())
    elif version and ledger.entry_for(report, run.results).balance_in_t != version.balance_in_t:
        text = _("The balance has moved since it was submitted. Return it, to be submitted anew.")
        yield Obstacle("balance_moved", text, report.project.url("reports"))
    if version and version.conditions_edition >= 2:
        spans = reported_elsewhere_before(report.project, report.period.first_day)
        if [span.pk for span in spans] != version.elsewhere_ids:
            text = _(
                "The days that are reported elsewhere changed after it was submitted. Return it, "
                "to be submitted anew."
            )
            yield Obstacle("elsewhere_changed", text, report.project.url("periods"))


def _of_verification(report: Report, run: Run) -> Iterator[Obstacle]:
    project = report.project
    earlier = ledger.unverified_periods(project).filter(last_day__lt=report.period.first_day)
    if not report.restatement and (period := earlier.first()):
        text = _("Periods are verified in order, and %s comes first.") % period
        yield Obstacle("out_of_order", text, period.get_absolute_url())
    yield from map(_of_fall, falls_before(project, report.period.first_day))
    if _only_gains(report, run):
        # Otherwise tonnes that moved here from a later period would be claimed in both.
        yield from map(_of_fall, falls_after(project, report.period.last_day))
    for finding in blocking_findings(report.period):
        text = _("%(finding)s is not closed: %(title)s") % {
            "finding": finding,
            "title": finding.title,
        }
        yield Obstacle("finding_open", text, finding.get_absolute_url())


def _of_fall(fall: Fall) -> Obstacle:
    if fall.today_t is None:
        text = _(
            "%(period)s was verified with %(verified)s t, but its data no longer support a claim. "
            "Correct the data, or have its restatement verified first."
        )
    else:
        text = _(
            "The reductions of %(period)s have fallen from %(verified)s t to %(today)s t since "
            "they were verified. Its restatement must be verified first."
        )
    text %= {
        "period": fall.report.period,
        "verified": formatting.number(fall.verified_t, 2),
        "today": formatting.number(fall.today_t, 2),
    }
    return Obstacle("restatement_first", text, fall.report.get_absolute_url())
