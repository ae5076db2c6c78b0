"""The verification statement: the verifier's own document, sealed beside the report."""

from typing import Any

from calculations.services.inventory import Inventory
from calculations.services.presentation import Presentation
from monitoring.services.channel_names import channel_names
from reports.dossier import Dossier
from reports.models.desk import RecordedSample, VerificationStatement
from reports.models.findings import Finding, MaterialityRule
from reports.pdf.rendering import render_pdf
from reports.pdf.report import emission_tables


def statement_pdf(dossier: Dossier, statement: VerificationStatement) -> bytes:
    """It prints only stored figures, so it needs no working."""
    run, examination = dossier.run, statement.examination
    samples = RecordedSample.objects.filter(pk__in=examination.sample_ids)
    names = channel_names(dossier.project)
    materiality = examination.materiality
    threshold_t = materiality.threshold_t if materiality else None
    context: dict[str, Any] = {
        "dossier": dossier,
        "run": run,
        "methodology": run.methodology,
        "statement": statement,
        "examination": examination,
        "verifier": dossier.signatures[-1],
        "samples": [
            (each, [(row, names.get(row.channel, row.channel)) for row in each.rows])
            for each in samples.select_related("run", "created_by")
        ],
        "findings": [(each, Finding.Kind(each.kind).label) for each in examination.findings],
        "materiality": materiality,
        "is_fixed_share": materiality and materiality.scheme == MaterialityRule.FIXED,
        "open_are_material": threshold_t is not None and examination.open_effect_t > threshold_t,
    }
    if run.methodology.by_whole_years:
        inventory = Inventory(run.methodology, [run])
        context |= {"inventory": inventory, "emission_tables": emission_tables(inventory)}
        estimates = (each for _pollutant, own in inventory.estimated for each in own)
        context["has_limits"] = any(each.low is not None for each in estimates)
    else:
        context["shown"] = Presentation(run)
        context["total_t"] = run.results.total.get(run.methodology.main_symbol)
    return render_pdf("reports/pdf/statement.html", context, dossier.project)
