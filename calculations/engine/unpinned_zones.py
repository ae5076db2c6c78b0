"""Finds the time zone rules of a run that was stored with no offsets."""

from collections.abc import Iterator

from msgspec.structs import replace

from calculations.engine.inputs import Inputs
from projects.time_zones import unpinned


def possible_inputs(inputs: Inputs) -> Iterator[Inputs]:
    """Yield the inputs under each set of rules that they may have had. Its fingerprint decides."""
    yield inputs
    if not inputs.zone_offsets:
        for zone in unpinned.possible_zones(inputs.time_zone):
            if zone != inputs.time_zone:
                yield replace(inputs, time_zone=zone)
