"""The monitoring report, laid out like the CDM's, or an inventory's report."""

from collections import defaultdict
from hashlib import sha256
from typing import Any

from calculations.models.runs import Run
from calculations.models.waivers import Waiver
from calculations.services.inventory import Inventory
from calculations.services.meter_changes import changes_lifting
from calculations.services.metered import metered_years
from calculations.services.presentation import Presentation
from calculations.services.recalculation import Recalculation, recalculation
from calculations.services.uncertainty import uncertainty_of_run
from monitoring.days import instants_of_days
from monitoring.models.journal import EntryKind, JournalEntry
from monitoring.services.journal_events import downtime_between, events_between
from projects.methodologies.editions import earlier_edition
from projects.models import CreditingPeriod, Membership, Project
from projects.models.plan import PlanRevision
from projects.services.eligibility import eligibility_record
from projects.services.plan import plan_revisions_for, source_accounts
from projects.services.plant import described_options
from projects.services.versions import VersionName, adoptions_of, project_under
from reports.dossier import Dossier
from reports.pack.manifest import FORMAT as PACK_FORMAT
from reports.pdf import sections
from reports.pdf.checks import printed_checks, printed_substitutions
from reports.pdf.duties import duty_rows
from reports.pdf.factors import factor_tables
from reports.pdf.images import Chart, band_chart, bar_chart
from reports.pdf.rendering import render_pdf
from reports.pdf.working.tables import evenly
from reports.pdf.working.whole import Working
from reports.services.as_signed import last_id_as_signed
from reports.services.estimate import estimate_t
from reports.services.kept_versions import superseded_by
from reports.services.materiality import materiality_of
from reports.services.versions import describe_changes

MOST_EVENTS = 200
MOST_YEARS_IN_A_TABLE = 6


def report_pdf(dossier: Dossier, workbook: bytes | None = None) -> bytes:
    """The PDF names the hash of the `workbook` that goes with it."""
    context = report_context(dossier, workbook)
    if years := metered_years(dossier.run):
        uncertainty = uncertainty_of_run(dossier.run, dossier.calculation)
        own: dict[str, Any] = {"metered_years": years, "uncertainty": uncertainty}
        template = "reports/pdf/metered.html"
    elif not dossier.run.methodology.claims_credits:
        template, own = "reports/pdf/inventory.html", _of_inventory(dossier)
    else:
        template, own = "reports/pdf/monitoring.html", _of_project(dossier, context["shown"])
    return render_pdf(template, context | own, dossier.project)


def report_context(dossier: Dossier, workbook: bytes | None = None) -> dict[str, Any]:
    """Return what report.html and the sections that any layout can include need."""
    run, project = dossier.run, dossier.project
    shown, methodology = Presentation(run), run.methodology
    days = run.first_day, run.last_day
    working = Working(dossier.calculation)
    points = sections.metering_points(dossier.calculation, shown.asset_names)
    parameters = sections.parameter_rows(
        dossier.calculation, shown.asset_names, working.branches.used
    )
    inputs = {point.declared.key: point.declared for own in points.values() for point in own}
    holds = working.branches.model.holds
    options = {key: each for key, each in methodology.options.items() if holds(each.when)}
    return {
        "dossier": dossier,
        "run": run,
        "pack_format": PACK_FORMAT,
        "workbook_sha256": sha256(workbook).hexdigest() if workbook else "",
        "shown": shown,
        "methodology": methodology,
        "superseded_by": superseded_by(run),
        "texts": dossier.narratives,
        "options": described_options(options, run.inputs.options),
        "asset_rows": sections.asset_rows(run.inputs.assets, methodology),
        "has_part_time_assets": any(each.in_service for each in run.inputs.assets),
        "plans": _plan_revisions(dossier),
        "members": Membership.objects.filter(project=project).select_related("user"),
        "absences": [each for each in source_accounts(_under(run), days) if each.absence],
        "points": points,
        "diagram": sections.diagram_lines(points),
        "inputs": inputs.values(),
        "fixed_parameters": [row for row in parameters if not row.declared.monitored],
        "monitored_parameters": [row for row in parameters if row.declared.monitored],
        "parameters": [row for row in parameters if not row.declared.per_pollutant],
        "factor_tables": factor_tables(working.branches, parameters),
        "working": working,
        "notes": sections.notes_that_apply(dossier.calculation, working.discussed),
        "duties": duty_rows(dossier),
        "checks": printed_checks(dossier),
        "substitutions": printed_substitutions(dossier),
        "is_worked_back": bool(dossier.calculation.evaluation.overrides),
        "meter_changes": changes_lifting(run),
        "changes": describe_changes(dossier.version) if dossier.version else None,
        **_of_journal(dossier),
    }


def _of_journal(dossier: Dossier) -> dict[str, Any]:
    project = dossier.project
    span = instants_of_days(dossier.run.first_day, dossier.run.last_day, project.zone)
    last_id = last_id_as_signed(project, JournalEntry, dossier.audit_head[0])
    events = events_between(project, *span, last_id)
    events = events.exclude(kind=EntryKind.INSPECTION, corrective_action="")
    return {
        "events": events[:MOST_EVENTS],
        "more_events": max(0, events.count() - MOST_EVENTS),
        "downtime": downtime_between(project, *span, last_id),
    }


def _under(run: Run) -> Project:
    """Return the project under the version of the methodology that the run followed."""
    return project_under(run.project, VersionName.of(run.methodology))


def _plan_revisions(dossier: Dossier) -> list[PlanRevision]:
    if not dossier.version:
        return plan_revisions_for(dossier.project, dossier.run.first_day, dossier.run.last_day)
    followed = PlanRevision.objects.filter(
        project=dossier.project, number__in=dossier.version.plan_revisions
    )
    return list(followed.reverse())


def _of_project(dossier: Dossier, shown: Presentation) -> dict[str, Any]:
    run, project = dossier.run, dossier.project
    days = run.first_day, run.last_day
    estimate = dossier.version.estimate_t if dossier.version else estimate_t(project, *days)
    waivers = Waiver.objects.filter(project=project, first_day__lte=days[1], last_day__gte=days[0])
    by_asset = {label: shown.monthly(figure) for label, figure in shown.claim_series.items()}
    return {
        "crediting": CreditingPeriod.objects.filter(project=project),
        "estimate_t": estimate,
        "of_estimate": 100 * (run.reductions_t or 0) / estimate if estimate else None,
        "eligibility": eligibility_record(_under(run)),
        "rounded_off_t": _rounded_off_t(run),
        "waivers": waivers,
        "materiality": materiality_of(run.period, run) if run.period_id else None,
        "claim_chart": bar_chart(shown.month_names, by_asset, "t CO2e"),
        "uncertainty": uncertainty_of_run(run, dossier.calculation),
        "ratio_chart": _ratio_chart(shown),
    }


def _rounded_off_t(run: Run) -> float:
    """Return the fraction of a tonne that is not claimable, where rounding alone cut it off."""
    results = run.results
    rest_t = (run.reductions_t or 0) + results.balance_in_t - (results.claimable or 0)
    return rest_t if results.claimable and 0 < rest_t < 1 else 0


def _ratio_chart(shown: Presentation) -> Chart | None:
    if not (bands := shown.methodology.features.ratio_bands):
        return None
    series = {
        shown.methodology.equations[each].label: shown.monthly(each) for each in bands.symbols
    }
    return band_chart(shown.month_names, series, (bands.low_percent, bands.high_percent))


def _of_inventory(dossier: Dossier) -> dict[str, Any]:
    run = dossier.run
    inventory = Inventory(run.methodology, [run])
    groups: dict[str, dict[str, list[float | None]]] = defaultdict(dict)
    for pollutant, estimates in inventory.estimated:
        for each in estimates:
            value = each.value if isinstance(each.value, float) else None
            groups[pollutant.group].setdefault(each.year, []).append(value)
    latest = max(inventory.years)
    charts = [
        (
            f"{group}, {latest}",
            bar_chart(
                [p.name for p, _ in inventory.estimated if p.group == group],
                {latest: years[latest]},
                next(inventory.unit_of(p) for p, _ in inventory.estimated if p.group == group),
            ),
        )
        for group, years in groups.items()
    ]
    reports = run.methodology.features.facility_reports
    return {
        "inventory": inventory,
        "recalculation": _recalculation(dossier),
        "charts": charts,
        "emission_tables": emission_tables(inventory),
        "data_sources": [channel for channel in run.inputs.channels if channel.other_source],
        "has_limits": any(each.low is not None for _, own in inventory.estimated for each in own),
        "factor_unit": run.methodology.equations[reports.implied].unit if reports else "",
    }


def _recalculation(dossier: Dossier) -> Recalculation | None:
    """Only a project that has moved from the edition before has anything to recalculate."""
    run = dossier.run
    earlier = earlier_edition(run.methodology)
    if earlier and any(each.previous_key == earlier.key for each in adoptions_of(run.project)):
        return recalculation(earlier, run.methodology, [run], lambda _: dossier.calculation)
    return None


def emission_tables(inventory: Inventory) -> list[dict[str, Any]]:
    """Return as many tables as it takes to fit the years on the page."""
    return [
        {
            "years": years,
            "rows": [
                (pollutant, [each for each in estimates if each.year in years])
                for pollutant, estimates in inventory.estimated
            ],
        }
        for years in evenly(list(inventory.years), MOST_YEARS_IN_A_TABLE)
    ]
