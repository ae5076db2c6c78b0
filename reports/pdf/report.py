"""The monitoring report, laid out like the CDM's, or an inventory's report."""

from collections import defaultdict
from hashlib import sha256
from typing import Any

from calculations.models.runs import Run
from calculations.models.waivers import Waiver
from calculations.services.inventory import Inventory
from calculations.services.meter_changes import changes_lifting
from calculations.services.presentation import Presentation
from calculations.services.uncertainty import uncertainty_of_run
from monitoring.days import instants_of_days
from monitoring.models.journal import EntryKind
from monitoring.services.journal_events import downtime_between, events_between
from projects.models import CreditingPeriod, Membership, Project
from projects.models.plan import PlanRevision
from projects.services.eligibility import eligibility_record
from projects.services.plan import plan_revisions_for, source_accounts
from projects.services.plant import described_options
from projects.services.versions import VersionName, project_under
from reports.dossier import Dossier
from reports.pack.manifest import FORMAT as PACK_FORMAT
from reports.pdf import sections
from reports.pdf.images import Chart, band_chart, bar_chart
from reports.pdf.rendering import render_pdf
from reports.services.estimate import estimate_t
from reports.services.kept_versions import superseded_by
from reports.services.materiality import materiality_of
from reports.services.versions import describe_changes

MOST_EVENTS = 200


def report_pdf(dossier: Dossier, workbook: bytes | None = None) -> bytes:
    """The PDF names the hash of the `workbook` that goes with it."""
    run, project = dossier.run, dossier.project
    shown, methodology = Presentation(run), run.methodology
    days = run.first_day, run.last_day
    points = sections.metering_points(dossier.calculation, shown.asset_names)
    parameters = sections.parameter_rows(dossier.calculation, shown.asset_names)
    context = {
        "dossier": dossier,
        "run": run,
        "pack_format": PACK_FORMAT,
        "workbook_sha256": sha256(workbook).hexdigest() if workbook else "",
        "shown": shown,
        "methodology": methodology,
        "superseded_by": superseded_by(run),
        "texts": dossier.narratives,
        "options": described_options(methodology.options, run.inputs.options),
        "assets": [(each, methodology.asset_kinds[each.kind]) for each in run.inputs.assets],
        "plans": _plan_revisions(dossier),
        "members": Membership.objects.filter(project=project).select_related("user"),
        "absences": [each for each in source_accounts(_under(run), days) if each.absence],
        "points": points,
        "inputs": {
            point.declared.key: point.declared for own in points.values() for point in own
        }.values(),
        "parameters": parameters,
        "has_monitored": any(row.declared.monitored for row in parameters),
        "equations": sections.equation_rows(dossier.calculation),
        "notes": sections.notes_that_apply(dossier.calculation),
        "meter_changes": changes_lifting(run),
        "changes": describe_changes(dossier.version) if dossier.version else None,
    }
    if methodology.is_inventory:
        return render_pdf("reports/pdf/inventory.html", context | _of_inventory(run), project)
    context |= _of_project(dossier, shown) | {"diagram": sections.diagram_lines(points)}
    return render_pdf("reports/pdf/monitoring.html", context, project)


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
    span = instants_of_days(*days, project.zone)
    estimate = dossier.version.estimate_t if dossier.version else estimate_t(project, *days)
    events = events_between(project, *span).exclude(kind=EntryKind.INSPECTION, corrective_action="")
    waivers = Waiver.objects.filter(project=project, first_day__lte=days[1], last_day__gte=days[0])
    by_asset = {label: shown.monthly(figure) for label, figure in shown.claim_series.items()}
    return {
        "crediting": CreditingPeriod.objects.filter(project=project),
        "estimate_t": estimate,
        "of_estimate": 100 * (run.reductions_t or 0) / estimate if estimate else None,
        "eligibility": eligibility_record(_under(run)),
        "events": events[:MOST_EVENTS],
        "more_events": max(0, events.count() - MOST_EVENTS),
        "downtime": downtime_between(project, *span),
        "waivers": waivers,
        "materiality": materiality_of(run.period, run) if run.period_id else None,
        "claim_chart": bar_chart(shown.month_names, by_asset, "t CO2e"),
        "uncertainty": uncertainty_of_run(run, dossier.calculation),
        "ratio_chart": _ratio_chart(shown),
    }


def _ratio_chart(shown: Presentation) -> Chart | None:
    if not (bands := shown.methodology.features.ratio_bands):
        return None
    series = {
        shown.methodology.equations[each].label: shown.monthly(each) for each in bands.symbols
    }
    return band_chart(shown.month_names, series, (bands.low_percent, bands.high_percent))


def _of_inventory(run: Run) -> dict[str, Any]:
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
                [p.key for p, _ in inventory.estimated if p.group == group],
                {latest: years[latest]},
                inventory.unit,
            ),
        )
        for group, years in groups.items()
    ]
    activity = [row for row in Presentation(run).every_figure if "[" not in row.symbol]
    return {"inventory": inventory, "charts": charts, "activity": activity}
