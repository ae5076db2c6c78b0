"""Readings that were set aside on the way to the grid: one item for each channel and kind."""

from collections.abc import Iterator

from calculations.engine import spans, wording
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, make_check
from calculations.engine.spans import Spans

_MESSAGES = {
    "counter_dropout": "{channel} fell and came back {during}. The low readings are ignored.",
    "counter_spike": "{channel} leapt and fell back {during}. The high readings are ignored.",
    "counter_reset": "{channel} was reset {during}. The step across a reset is a gap.",
    "counter_jump": "{channel} rose faster than its max_rate {during}. Such a rise is a gap.",
    "impossible_value": "{channel} held impossible values {during}. They count as missing.",
    "readings_overlap": "Readings of {channel} overlap {during}. Each is cut off where the next "
    "begins. Check the interval that the files were imported with.",
}


def fault_checks(outcome: Outcome) -> Iterator[Check]:
    for key, faults in outcome.faults.items():
        for code, found in faults.items():
            when = found[spans.touches(outcome.reliance.used[key], found[:, 0], found[:, 1])]
            if len(when):
                yield channel_warning(outcome.plant, code, key, when, _MESSAGES[code])


def channel_warning(
    plant: Plant, code: str, key: str, when: Spans, template: str, **words: str
) -> Check:
    during = wording.during(when, plant.time_zone)
    return make_check(
        code,
        "warning",
        template.format(channel=key, during=during, **words),
        channels=(key,),
        asset=plant.plan.channels[key].channel.asset,
        spans=spans.as_tuples(when),
    )
