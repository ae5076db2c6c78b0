"""A stored run's inputs and working, for traces, workbooks and evidence packs."""

from functools import lru_cache

from django.utils.translation import gettext as _

from calculations.engine.calculation import Calculation, calculate_scope
from calculations.engine.fingerprint import fingerprint_of_parts, part_hashes
from calculations.engine.scope import Scope
from calculations.models.runs import Run
from calculations.services.pinning import refusing_faults, with_readings
from monitoring.models.channels import Channel
from projects.errors import Refusal


def reopen(run: Run) -> Scope:
    """Exactly what the run was calculated from, whatever has changed since."""
    rows = Channel.with_removed.in_bulk(run.channel_ids.values())
    channels = {key: rows[pk] for key, pk in run.channel_ids.items()}
    scope = with_readings(run.inputs, channels, run.store_position).scope
    if fingerprint_of_parts(part_hashes(scope)) != run.fingerprint:
        raise Refusal(
            _(
                "The stored readings no longer match this calculation’s fingerprint. "
                "Ask whoever runs the server to run “mrv audit”."
            )
        )
    return scope


@lru_cache(maxsize=3)  # a plant-year's working takes some 100 MB
def calculation_of(run: Run) -> Calculation:
    with refusing_faults():
        return calculate_scope(reopen(run))
