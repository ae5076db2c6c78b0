"""The notice of a venting or flaring event, for the competent authority."""

from typing import NamedTuple

from django.utils import timezone

from calculations.engine import spans
from calculations.engine.calculation import outcome_of
from calculations.services.pinning import pin_at_once, refusing_faults
from monitoring.instants import to_ms
from monitoring.models.journal import JournalEntry
from monitoring.services.releases import require_release
from projects.errors import Refusal
from reports.pdf.rendering import render_pdf


class Released(NamedTuple):
    tonnes: float | None  # none where nothing was measured
    has_gaps: bool = True
    fault: str = ""


def notice_name(entry: JournalEntry) -> str:
    return f"{entry.project.slug}-notice-{entry.number}.pdf"


def notice_pdf(entry: JournalEntry) -> bytes:
    release, methodology = require_release(entry), entry.project.methodology
    assert methodology.metered and methodology.metered.releases
    terms = methodology.metered.releases
    context = {
        "release": release,
        "entry": release.entry,
        "terms": terms,
        "released": _released(release.entry, terms.methane),
        "unit": methodology.symbol(terms.methane).unit,
        "now": timezone.now(),
    }
    return render_pdf("reports/pdf/release_notice.html", context, entry.project)


def _released(entry: JournalEntry, symbol: str) -> Released:
    """Count every interval that the event touches. A fault must not hold up the notice."""
    assert entry.asset
    project, end = entry.project, entry.ended_at or timezone.now()
    days = (timezone.localdate(moment, project.zone) for moment in (entry.at, end))
    try:
        with refusing_faults():
            outcome = outcome_of(pin_at_once(project, *days).scope)
            amounts = outcome.evaluation.intervals(symbol, entry.asset.key)
    except Refusal as refusal:
        return Released(None, fault=str(refusal))
    grid = outcome.plant.grid
    when = spans.between(to_ms(entry.at), max(to_ms(end), to_ms(entry.at) + 1))
    during = spans.touches(when, grid.start_ms, grid.end_ms)
    coverage = outcome.evaluation.coverage(symbol, entry.asset.key)[during]
    tonnes = float(amounts[during].sum()) if coverage.any() else None
    return Released(tonnes, has_gaps=bool((coverage < 1).any()))
