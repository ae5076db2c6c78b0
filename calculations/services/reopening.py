"""A stored run's inputs and working, for traces, workbooks and evidence packs."""

from functools import lru_cache

from django.utils.translation import gettext as _

from calculations.engine.calculation import Calculation, calculate
from calculations.engine.fingerprint import fingerprint
from calculations.engine.scope import narrow
from calculations.models.runs import Run
from calculations.services.pinning import Pinned, refusing_faults, with_readings
from monitoring.models.channels import Channel
from projects.errors import Refusal


def reopen(run: Run) -> Pinned:
    """Exactly what the run was calculated from, whatever has changed since."""
    rows = Channel.with_removed.in_bulk(run.channel_ids.values())
    with refusing_faults():
        channels = {key: rows[pk] for key, pk in run.channel_ids.items()}
        loaded = with_readings(run.inputs, channels, run.store_position)
        inputs, readings = narrow(loaded.inputs, loaded.readings)
        if fingerprint(inputs, readings) != run.fingerprint:
            raise Refusal(
                _(
                    "The stored readings no longer match this calculation’s fingerprint. "
                    "Ask whoever runs the server to run “mrv audit”."
                )
            )
    return Pinned(inputs, readings, loaded.channel_ids, run.store_position)


@lru_cache(maxsize=3)  # a plant-year's working takes some 100 MB
def calculation_of(run: Run) -> Calculation:
    pinned = reopen(run)
    with refusing_faults():
        return calculate(pinned.inputs, pinned.readings)
