"""Which stored readings their own source marks as estimated."""

from collections.abc import Mapping

import numpy as np

from monitoring.arrays import Mask
from monitoring.models.questions import EstimatedReadings
from monitoring.readings import Readings
from projects.models import Project


def estimated_among(project: Project, readings: Mapping[int, Readings]) -> dict[int, Mask]:
    """By channel id. A reading that took an estimated one's place is not estimated itself."""
    found = {pk: np.zeros(len(own), np.bool_) for pk, own in readings.items()}
    for note in EstimatedReadings.objects.filter(project=project):
        for pk, own in readings.items():
            for span in note.spans.get(str(pk), []):
                first, end = np.searchsorted(own.start_ms, span)
                found[pk][first:end] |= own.delivery_ids[first:end] == note.delivery_id
    return found
