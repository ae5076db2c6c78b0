"""A reading that is far too high must be noticed, so what earns credit needs an upper limit."""

from calculations.engine import spans
from calculations.engine.calibrations.doubts import installed_time
from calculations.engine.inputs import Inputs
from calculations.engine.limits import has_upper_limit
from calculations.engine.plant import Plant
from calculations.models.runs import Run
from calculations.services.pinning import refusing_faults


def channels_without_upper_limit(run: Run) -> list[str]:
    """Return their keys. A counter with no `max_rate` is left to the condition that names it."""
    if not any(each.needs_upper_limit for each in run.methodology.inputs.values()):
        return []
    return without_upper_limit(run.inputs)


def without_upper_limit(inputs: Inputs) -> list[str]:
    """The same for a set-up that has not been calculated."""
    with refusing_faults():
        plant = Plant.of(inputs)
    lacking = []
    for key, use in plant.counted.items():
        when = spans.intersection(plant.serving(key), plant.period)
        metered = spans.intersection(when, installed_time(use.channel))
        # Time with no meter has its own condition, unless the channel has another source.
        if len(metered) and not use.channel.other_source:
            when = metered
        needs_one = use.input.needs_upper_limit and use.channel.reading != "counter"
        if needs_one and not has_upper_limit(plant, key, when):
            lacking.append(key)
    return lacking
