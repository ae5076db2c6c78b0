from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.utils import timezone
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from calculations.engine import inputs
from calculations.engine.tracing import Trace
from calculations.forms.readings_behind import ReadingsFilter
from calculations.models.runs import Run
from calculations.services.presentation import Presentation
from calculations.services.traces import (
    MOST_READINGS,
    MOST_SOURCES,
    deliveries_by_id,
    raw_readings,
    trace_of,
)
from monitoring.instants import from_ms
from projects.methodologies.line_breaks import wrapping
from projects.methodologies.tree import Ref
from projects.methodologies.typeset import symbol_math
from projects.models import StoredFile
from projects.web.pages import ProjectPage

MOST_STEP_COLUMNS = 6
TREATMENTS = {
    "level": _("A level: the readings are averaged over time."),
    "rate": _("A rate: each reading is multiplied by the time that it covers."),
    "amount": _("Amounts: the readings are added up."),
    "counter": _("A counter: its rise between readings is shared out by time."),
}
AT_ITS_LOWEST = _(
    "A level: where an interval has several readings, the lowest counts. Longer spans show the "
    "mean of the intervals."
)
AT_ITS_LOWEST_OR_PEAK = _(
    "A level: where an interval has several readings, the lowest counts, or the highest if that is "
    "above its limit. Longer spans show the mean of the intervals."
)
ORIGIN_TONES = {
    "measured": "good",
    "estimated": "warn",
    "corrected": "warn",
    "substituted": "info",
    "missing": "bad",
}


class TracePage(ProjectPage):
    section = "periods"
    model = Run
    template_name = "calculations/trace.html"

    def context(self) -> dict[str, Any]:
        run, asked = self.record, self.request.GET
        found = trace_of(
            run, asked.get("figure", run.methodology.main_symbol), asked.get("span", "")
        )
        declared, readings = found.subject.declared, found.readings
        names = Presentation(run).asset_names
        varying = [
            n
            for n, term in enumerate(found.terms)
            if term.ref.symbol not in run.methodology.parameters
        ]
        varying = varying[:MOST_STEP_COLUMNS]
        sources = np.unique(readings.delivery_ids).tolist()
        return self.back_to(_("Calculation of %s") % run.period, run.get_absolute_url()) | {
            "title": ": ".join(
                filter(None, (declared.label, names.get(found.ref.asset), found.ref.pollutant))
            ),
            "run": run,
            "trace": found,
            "formula": mark_safe(wrapping(found.formula)),
            "worked": mark_safe(wrapping(found.worked)),
            "terms": [
                (term, self._math(term.ref), names.get(term.ref.asset)) for term in found.terms
            ],
            "step_columns": [(found.terms[n], self._math(found.terms[n].ref)) for n in varying],
            "symbol": self._math(found.ref),
            "steps": [
                (step, [step.terms[n] for n in varying], ORIGIN_TONES.get(step.origin))
                for step in found.steps
            ],
            "entries": [(entry, self._evidence(entry.record)) for entry in found.entries],
            "readings": raw_readings(readings) if len(readings) <= MOST_READINGS else [],
            "sources": deliveries_by_id(sources[:MOST_SOURCES]).values(),
            "more_sources": max(0, len(sources) - MOST_SOURCES),
            "notes": [
                note
                for note in run.methodology.notes
                if found.ref.symbol in note.symbols and note.pollutant in ("", found.ref.pollutant)
            ],
            "readings_filter": self._readings_filter(found),
            "treatment": _treatment(found),
            "finding": self._finding_query(found),
        }

    def _readings_filter(self, found: Trace) -> ReadingsFilter:
        """It starts at the span's start, so that only the day needs changing."""
        start = from_ms(found.stretches.span_ms(found.stretch)[0])
        initial = {"figure": found.subject.figure, "span": found.stretch.key, "since": start}
        form = ReadingsFilter(initial=initial, label_suffix="")
        form.offer_channels(self.project, found.readings_behind)
        return form

    def _math(self, ref: Ref) -> str:
        return mark_safe(f"<math>{symbol_math(self.record.methodology, ref)}</math>")

    def _evidence(self, record: inputs.Parameter | None) -> StoredFile | None:
        files = StoredFile.objects.filter(project=self.project)
        return files.filter(sha256=record.evidence_sha256).first() if record else None

    def _finding_query(self, found: Trace) -> str:
        kind, subject = "figure", found.subject.figure
        if found.entries:
            kind, subject = (
                "parameter",
                getattr(found.subject.declared, "variant_of", "") or found.ref.symbol,
            )
        elif found.channel:
            kind, subject = "readings", found.channel.key
        start_ms, end_ms = found.stretches.span_ms(found.stretch)
        first, last = (timezone.localdate(from_ms(at)) for at in (start_ms, end_ms - 1))
        days = {"first_day": first, "last_day": last}
        return urlencode(
            {"period": self.record.period_id, "subject_kind": kind, "subject": subject, **days}
        )


def _treatment(found: Trace) -> StrOrPromise:
    if not found.channel:
        return ""
    declared = found.plan.channels[found.channel.key].input
    if declared.in_interval == "lowest":
        return AT_ITS_LOWEST_OR_PEAK if declared.highest_above else AT_ITS_LOWEST
    return TREATMENTS[found.channel.reading]
