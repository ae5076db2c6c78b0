"""What the plant manager has been told, so that an incident that goes on is told once."""

from collections.abc import Iterable, Sequence

import numpy as np
from msgspec import Struct

from calculations.engine import spans
from calculations.engine.results import Check, Span
from calculations.live.state import SILENT, Incident
from monitoring.instants import DAY_MS, HOUR_MS

SAME_INCIDENT_MS = HOUR_MS  # a flame that goes out again this soon has not been cured
KEPT_MS = 10 * DAY_MS
GAP_CODES = ("data_gap", "missing_input")


class Told(Struct, frozen=True):
    """The spans that were told, by a check's code and asset, or by a silent channel."""

    spans_by_matter: dict[str, tuple[Span, ...]] = {}

    def is_new(self, incident: Incident) -> bool:
        margin_ms = 0 if incident.check.code == SILENT else SAME_INCIDENT_MS
        return not self._has(_matters(incident.check), incident.spans, margin_ms)

    def covers(self, check: Check) -> bool:
        """Return whether a period's check only repeats what was told while it happened."""
        matters = _matters(check)
        return bool(matters and check.spans) and self._has(matters, check.spans, 0)

    def with_incidents(self, incidents: Iterable[Incident], now_ms: int) -> "Told":
        merged = {key: list(when) for key, when in self.spans_by_matter.items()}
        for incident in incidents:
            for matter in _matters(incident.check):
                merged.setdefault(matter, []).extend(incident.spans)
        recent = spans.between(now_ms - KEPT_MS, None)
        kept = {key: spans.intersection(spans.from_tuples(w), recent) for key, w in merged.items()}
        return Told({key: spans.as_tuples(when) for key, when in kept.items() if len(when)})

    def _has(self, matters: Sequence[str], when: Sequence[Span], margin_ms: int) -> bool:
        asked = spans.from_tuples(when) + np.array([-margin_ms, margin_ms])
        told = (spans.from_tuples(self.spans_by_matter.get(matter, ())) for matter in matters)
        return all(spans.touches(each, asked[:, 0], asked[:, 1]).all() for each in told)


def _matters(check: Check) -> list[str]:
    if check.code in (SILENT, *GAP_CODES):
        return [f"{SILENT}:{channel}" for channel in check.channels]
    return [f"{check.code}:{check.asset}"]
