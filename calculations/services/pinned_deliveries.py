"""Pins what deliveries say about their readings: open questions, and which are estimated."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import msgspec
import numpy as np

from calculations.engine import spans
from calculations.engine.inputs import Estimate, OpenQuestion
from calculations.engine.scope import Scope
from calculations.engine.spans import Spans
from monitoring.models.questions import EstimatedReadings
from monitoring.readings import Readings
from monitoring.services.questions import as_question, open_questions
from projects.models import Project


def with_delivery_notes(project: Project, scope: Scope, channel_ids: Mapping[str, int]) -> Scope:
    """Only what bears on the period is pinned, so that no other period turns stale."""
    inputs = msgspec.structs.replace(
        scope.inputs,
        questions=tuple(_questions(project, scope, channel_ids)),
        estimates=tuple(_estimates(project, scope, channel_ids)),
    )
    return replace(scope, inputs=inputs)


def _questions(
    project: Project, scope: Scope, channel_ids: Mapping[str, int]
) -> Iterator[OpenQuestion]:
    for row in open_questions(project).select_related("delivery__file", "delivery__logger"):
        question = as_question(row)
        covered = spans.from_tuples([question.span_ms] if question.span_ms else [])
        bearing = {
            key: spans.intersection(covered, scope.extents[key])
            for key, pk in channel_ids.items()
            if pk in question.channel_ids
        }
        if keys := sorted(key for key, when in bearing.items() if len(when)):
            yield OpenQuestion(
                delivery=row.delivery_id,
                source=str(row.delivery.logger or row.delivery),
                message=question.message,
                channels=tuple(keys),
                spans=spans.as_tuples(spans.union(bearing.values())),
            )


def _estimates(
    project: Project, scope: Scope, channel_ids: Mapping[str, int]
) -> Iterator[Estimate]:
    noted: dict[int, dict[int, Spans]] = defaultdict(dict)
    for row in EstimatedReadings.objects.filter(project=project, delivery__withdrawal=None):
        for pk, pairs in row.spans.items():
            noted[int(pk)][row.delivery_id] = spans.from_tuples(pairs)
    for key, pk in sorted(channel_ids.items()):
        if pk in noted:
            estimated = _estimated_time(scope.readings[key], noted[pk])
            if len(when := spans.intersection(estimated, scope.windows[key])):
                yield Estimate(channel=key, spans=spans.as_tuples(when))


def _estimated_time(readings: Readings, by_delivery: Mapping[int, Spans]) -> Spans:
    """A reading that another delivery has replaced is no longer estimated."""
    start_ms, end_ms = readings.start_ms, readings.end_ms
    estimated = np.zeros(len(readings), np.bool_)
    for delivery_id, starts in by_delivery.items():
        first, end = np.searchsorted(start_ms, spans.hull(starts))
        near_ms = start_ms[first:end]
        is_own = readings.delivery_ids[first:end] == delivery_id
        estimated[first:end] |= is_own & spans.touches(starts, near_ms, near_ms + 1)
    if (start_ms == end_ms).all():  # a counter's reading bears on the rises before and after it
        rises = estimated[:-1] | estimated[1:]
        return spans.joined(start_ms[:-1][rises], start_ms[1:][rises])
    return spans.union([np.column_stack([start_ms, end_ms])[estimated]])
