"""A stored run's inputs and working, for traces, workbooks and evidence packs."""

from functools import lru_cache

from django.core.cache import cache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from calculations.engine.calculation import Calculation, calculate_scope
from calculations.engine.comparison import same_figures
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import fingerprint_of_parts, part_hashes
from calculations.engine.results import ENGINE_VERSION
from calculations.engine.scope import Scope
from calculations.engine.unpinned_zones import possible_inputs
from calculations.models.runs import Run
from calculations.services.pinning import refusing_faults, with_readings
from monitoring.models.channels import Channel
from projects.errors import Refusal
from projects.methodologies import parse
from projects.methodologies.wording import worded

A_MONTH_S = 30 * 24 * 3600


class EngineChanged(Refusal):
    """Today's engine does not give the figures that a run stored."""


def reopen(run: Run) -> Scope:
    """Exactly what the run was calculated from, whatever has changed since."""
    rows = Channel.with_removed.in_bulk(run.channel_ids.values())
    channels = {key: rows[pk] for key, pk in run.channel_ids.items()}
    for inputs in possible_inputs(run.inputs):
        scope = with_readings(inputs, channels, run.store_position).scope
        if fingerprint_of_parts(part_hashes(scope)) == run.fingerprint:
            return scope
    raise Refusal(
        _(
            "The stored readings no longer match this calculation’s fingerprint. "
            "Ask whoever runs the server to run “mrv audit”."
        )
    )


def calculation_of(run: Run) -> Calculation:
    """Raises `EngineChanged` rather than return a working that leads to other figures."""
    return _calculation_in(run, get_language())


@lru_cache(maxsize=3)  # a plant-year's working takes some 100 MB
def _calculation_in(run: Run, language: str | None) -> Calculation:
    shown = worded(parse(run.inputs.methodology_text), language)
    with refusing_faults():
        calculation = calculate_scope(reopen(run), shown_as=shown)
    if not same_figures(run.results, calculation.results):
        message = _(
            "This calculation was made by engine %(then)s, and engine %(now)s gives other figures. "
            "Its working cannot be shown or exported. Calculate the period again, and restate "
            "its report if that is verified."
        )
        versions = {"then": run.engine_version, "now": calculation.results.engine_version}
        raise EngineChanged(message % versions)
    return calculation


def engine_changed_figures(run: Run) -> bool:
    """Return whether today's engine gives other figures from the inputs that the run pinned."""
    if run.engine_version == ENGINE_VERSION:
        return False
    key = f"engine-changed:{run.pk}:{run.fingerprint}:{run.engine_version}:{ENGINE_VERSION}"
    if (changed := cache.get(key)) is None:
        changed = not _gives_same_figures(run)
        cache.set(key, changed, A_MONTH_S)
    return bool(changed)


def _gives_same_figures(run: Run) -> bool:
    try:
        return same_figures(run.results, calculate_scope(reopen(run)).results)
    except (CalculationError, Refusal):
        return False  # it could be calculated then, and cannot now
