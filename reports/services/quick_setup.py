"""The short way from a new project to a report: what each step still lacks."""

from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from calculations.engine.results import Check
from calculations.models.runs import Run
from calculations.services.explanations import unexplained_checks
from calculations.services.pinned_setup import pinned_setup
from calculations.services.runs import latest_run
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.meters import Meter
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.channels import plant_with_channels
from monitoring.services.crediting import creditable_days, unreported_days_before
from monitoring.services.parameter_cover import ParameterCover, parameter_covers
from monitoring.services.register import calibrations_lacking_certificate
from monitoring.services.store import stored_span
from projects.day_spans import ONE_DAY
from projects.methodologies.needs import input_needs
from projects.methodologies.obligations import EligibilityPoint, EmissionSource
from projects.models import Asset, Membership, Project, Role
from projects.models.invitations import Invitation
from projects.services.eligibility import open_eligibility_points
from projects.services.plan import unaccounted_sources
from reports.models.reports import Report
from reports.services.drafts import current_report
from reports.services.upper_limits import without_upper_limit


class Step(NamedTuple):
    page: str  # its URL name
    label: str
    hint: str
    is_done: bool
    is_ready: bool  # the steps that it builds on are done


class QuickSetUp:
    """It is about the project's first period."""

    def __init__(self, project: Project) -> None:
        self.project = project

    @cached_property
    def period(self) -> MonitoringPeriod | None:
        return MonitoringPeriod.objects.filter(project=self.project).order_by("first_day").first()

    @cached_property
    def run(self) -> Run | None:
        return latest_run(self.period) if self.period else None

    @cached_property
    def report(self) -> Report | None:
        return current_report(self.period) if self.period else None

    @cached_property
    def channels(self) -> dict[str, Channel]:
        rows = Channel.objects.filter(project=self.project).select_related("asset", "project")
        return {each.key: each for each in rows}

    def unserved_inputs(self) -> list[str]:
        """Return, in words, what the assets need and no channel measures."""
        needs = input_needs(plant_with_channels(self.project))
        served = {(need.asset, need.input.key) for need in needs if need.channels}
        names = {each.key: str(each) for each in Asset.objects.filter(project=self.project)}
        return [
            f"{names.get(need.asset, _('The whole site'))}: {need.input.label}"
            for need in needs
            if need.needed
            and served.isdisjoint((need.asset, key) for key in (need.input.key, *need.instead_of))
        ]

    def open_parameters(self) -> list[ParameterCover]:
        """Return those with no value that are needed, or that come from a regular analysis."""
        return [
            cover
            for cover in parameter_covers(self.project)
            if not cover.values
            and (cover.lacking or (cover.default is None and cover.declared.valid_months))
        ]

    def suggested_days(self) -> tuple[date, date] | None:
        """Return the whole days that have readings, are over, and can earn credit."""
        if not (span := stored_span(self.project)):
            return None
        start, end = (at.astimezone(self.project.zone) for at in span)
        if self.project.methodology.by_whole_years:
            year = (end - timedelta(seconds=1)).year
            return date(year, 1, 1), date(year, 12, 31)
        first_day = start.date()
        last_day = max(first_day, min(end.date(), self.project.today()) - ONE_DAY)
        creditable = creditable_days(self.project, first_day, last_day)
        return creditable[0] if creditable else (first_day, last_day)

    def unmetered(self) -> list[Channel]:
        checks = self.run.results.checks if self.run else ()
        keys = [key for each in checks if each.code == "meter_missing" for key in each.channels]
        channels = [self.channels[key] for key in dict.fromkeys(keys) if key in self.channels]
        return [c for c in channels if not c.other_source and not c.installations.exists()]

    def unlimited(self) -> list[Channel]:
        """Return the channels that a report needs an upper limit of."""
        if not self.run:
            return []
        used = [self.channels.get(each.channel) for each in self.run.results.completeness]
        counters = [c for c in used if c and c.is_counter and c.max_rate is None]
        # As things stand now: meters may have come since the calculation.
        days = self.run.first_day, self.run.last_day
        lacking = without_upper_limit(pinned_setup(self.project, *days, [*self.channels.values()]))
        return counters + [
            channel
            for channel in used
            if channel
            and channel.key in lacking
            and not channel.is_counter
            and channel.plausible_high is None
        ]

    def open_sources(self) -> list[EmissionSource]:
        if not self.period:
            return []
        return unaccounted_sources(self.project, self.period.first_day, self.period.last_day)

    def open_points(self) -> list[EligibilityPoint]:
        return open_eligibility_points(self.project)

    def earlier_days(self) -> list[tuple[date, date]]:
        return unreported_days_before(self.project, self.period.first_day) if self.period else []

    def vacant_roles(self) -> list[Role]:
        people = [
            *Membership.objects.filter(project=self.project),
            *Invitation.objects.filter(project=self.project),
        ]
        held = {role for each in people for role in each.roles}  # type: ignore[attr-defined]
        return [role for role in (Role.PLANT_MANAGER, Role.VERIFIER) if role not in held]

    def warnings(self) -> list[Check]:
        return unexplained_checks(self.run) if self.run else []

    def _has_meters(self) -> bool:
        if not (self.period and Meter.objects.filter(project=self.project).exists()):
            return bool(self.run) and not self.unmetered()
        days = self.period.first_day, self.period.last_day
        return not calibrations_lacking_certificate(self.project, *days)

    def _has_records(self) -> bool:
        return bool(self.run) and not (
            self.unmetered()
            or self.unlimited()
            or self.open_sources()
            or self.open_points()
            or self.earlier_days()
            or Role.PLANT_MANAGER in self.vacant_roles()
        )

    def steps(self) -> list[Step]:
        has_readings = Delivery.objects.filter(project=self.project, withdrawal=None).exists()
        has_run = self.run is not None
        steps = [
            Step(
                "set-up",
                _("Drop a logger’s file"),
                _("Its columns become your assets and channels, and it is imported."),
                has_readings,
                True,
            ),
            Step(
                "set-up-result",
                _("Enter the parameters, and calculate"),
                _("The project manager does this. It gives the first result."),
                has_run,
                bool(self.channels),
            ),
            Step(
                "meter-import",
                _("Import the meters and their certificates"),
                _("The administrator fills in one spreadsheet."),
                self._has_meters(),
                bool(self.channels),
            ),
            Step(
                "set-up-records",
                _("Complete the records, and name who signs"),
                _("The project manager gives what else a report needs."),
                self._has_records(),
                has_run,
            ),
            Step(
                "set-up-report",
                _("Explain the warnings, and prepare the report"),
                _("The plant manager does this, and can then submit it."),
                self.report is not None and not self.warnings(),
                has_run,
            ),
        ]
        has_meters = self.project.methodology.has_meters
        return [step for step in steps if has_meters or step.page != "meter-import"]
