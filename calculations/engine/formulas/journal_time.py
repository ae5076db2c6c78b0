"""The hours of each interval that the journal accounts for."""

import numpy as np

from calculations.engine import spans
from calculations.engine.formulas.binding import Binding
from monitoring.arrays import Floats
from monitoring.instants import HOUR_MS
from projects.methodologies.metered import REPAIR_TIME
from projects.methodologies.tree import Ref


def journal_hours(plan: Binding, ref: Ref) -> Floats:
    """An entry for the whole plant counts for each asset, and no hour counts twice."""
    entries = plan.inputs.repairs if ref.symbol == REPAIR_TIME else plan.inputs.release_events
    own = (each for each in entries if each.asset in ("", ref.asset))
    when = spans.union(spans.between(each.start_ms, each.end_ms) for each in own)
    when = spans.intersection(when, spans.between(*plan.grid.span_ms))
    elapsed_ms = np.zeros(len(plan.grid) + 1)
    for start_ms, end_ms in when:
        elapsed_ms += np.clip(plan.grid.edges_ms, start_ms, end_ms) - start_ms
    return np.diff(elapsed_ms) / HOUR_MS
