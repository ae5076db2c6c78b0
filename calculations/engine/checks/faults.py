"""Readings that were set aside on the way to the grid: one item for each channel and kind."""

from collections.abc import Iterator
from typing import Any

from calculations.engine import spans, wording
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, make_check
from calculations.engine.spans import Spans
from projects.messages import Message, Template, message_template

_MESSAGES = {
    "counter_dropout": message_template(
        "counter_dropout", "{channel} fell and came back {during}. The low readings are ignored."
    ),
    "counter_spike": message_template(
        "counter_spike", "{channel} leapt and fell back {during}. The high readings are ignored."
    ),
    "counter_reset": message_template(
        "counter_reset", "{channel} was reset {during}. The step across a reset is a gap."
    ),
    "counter_jump": message_template(
        "counter_jump", "{channel} rose faster than it can {during}. Such a rise is a gap."
    ),
    "impossible_value": message_template(
        "impossible_value", "{channel} held impossible values {during}. They count as missing."
    ),
    "readings_overlap": message_template(
        "readings_overlap",
        "Readings of {channel} overlap {during}. Each is cut off where the next begins.",
    ),
}


def fault_checks(outcome: Outcome) -> Iterator[Check]:
    for key, faults in outcome.faults.items():
        for code, found in faults.items():
            when = found[spans.touches(outcome.reliance.used[key], found[:, 0], found[:, 1])]
            if len(when):
                yield channel_warning(outcome.plant, code, key, when, _MESSAGES[code])


def channel_warning(
    plant: Plant, code: str, key: str, when: Spans, template: Template | str, **words: object
) -> Check:
    """The template is given `channel`, `during` and the further `words`."""
    if isinstance(template, str):
        during = wording.during(when, plant.time_zone)
        text = template.format(channel=key, during=during, **words)
        return check_on_channel(plant, code, key, when, text)
    time = wording.time_of(when, plant.time_zone)
    what = template(channel=wording.channel_name(key), during=time, **words)
    return check_on_channel(plant, code, key, when, what)


def check_on_channel(
    plant: Plant, code: str, key: str, when: Spans, what: Message | str, **more: Any
) -> Check:
    """A warning about one channel. `more` takes further fields of a `Check`."""
    return make_check(
        code,
        "warning",
        what,
        channels=(key,),
        asset=plant.plan.channels[key].channel.asset,
        spans=spans.as_tuples(when),
        **more,
    )
