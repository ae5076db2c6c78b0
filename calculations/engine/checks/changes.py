"""A month's amount, or on a yearly grid a year's, that differs many times from the one before."""

from collections.abc import Iterator, Sequence

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.faults import check_on_channel
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure
from projects.messages import Quantity, message_template

_BY_MONTH = message_template(
    "unusual_change.month",
    "{channel} changes by a factor of {factor} from one month to the next {when}.",
)
_BY_YEAR = message_template(
    "unusual_change.year",
    "{channel} changes by a factor of {factor} from one year to the next {when}.",
)
_CAUSE = message_template(
    "unusual_change.cause", "Has a decimal mark slipped, or has the source changed its unit?"
)
_ADVICE = message_template(
    "unusual_change.advice",
    "Compare these figures with their source. Correct them, or explain what changed at the plant.",
)


def change_checks(outcome: Outcome, others: Sequence[Check]) -> Iterator[Check]:
    """Zero is passed over, as is a channel that `others` already call out of range."""
    plant = outcome.plant
    reported = {key for check in others if check.code == "out_of_range" for key in check.channels}
    edges_ms = plant.grid.edges_ms[plant.grid.months.bounds]
    template = _BY_YEAR if plant.grid.step == "1 year" else _BY_MONTH
    for key, use in plant.counted.items():
        if use.input.usual_change is None or key in reported:
            continue
        track = outcome.final.tracks[key].within(outcome.reliance.in_service[key])
        means, _hours = track.mean_over(edges_ms[:-1], edges_ms[1:])
        smaller, larger = np.minimum(means[:-1], means[1:]), np.maximum(means[:-1], means[1:])
        factors = np.divide(larger, smaller, out=np.ones(len(larger)), where=smaller > 0)
        changed = factors > use.input.usual_change * (1 + 1e-9)
        if changed.any():
            when = spans.joined(edges_ms[:-2][changed], edges_ms[2:][changed])
            what = template(
                channel=wording.channel_name(key),
                factor=Quantity(float(factors.max()), digits=3),
                when=wording.time_of(when, plant.time_zone),
            )
            yield check_on_channel(
                plant,
                "unusual_change",
                key,
                when,
                what,
                cause=_CAUSE(),
                advice=_ADVICE(),
                cures=(Cure("channel", key),),
                size=factors.max(),
            )
