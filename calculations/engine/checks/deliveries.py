"""What the files themselves leave in doubt: open questions, and values marked as estimated."""

from collections import defaultdict
from collections.abc import Iterator

import monitoring.questions  # noqa: F401 (it declares the questions' words)
from calculations.engine import spans, wording
from calculations.engine.checks.faults import check_on_channel
from calculations.engine.inputs import OpenQuestion
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Cure, make_check
from projects.messages import Message, in_english, message_template

_IN_DOUBT = message_template(
    "delivery_in_doubt", "A question about the readings from {sources} {when} is open. {question}"
)
_SETTLE = message_template(
    "delivery_in_doubt.advice", "Settle it on the delivery’s page, or withdraw the delivery."
)
_ESTIMATED = message_template(
    "estimated_readings",
    "The source of {channel} marks its values as estimated {when}. They count as they are.",
)
_EXPLAIN = message_template(
    "estimated_readings.advice",
    "Explain how they were estimated. Or replace them with measured values, or exclude them.",
)


def delivery_checks(outcome: Outcome) -> Iterator[Check]:
    yield from _in_doubt(outcome)
    yield from _estimated(outcome)


def _in_doubt(outcome: Outcome) -> Iterator[Check]:
    """A feed asks the same with every post, which makes one item."""
    plant = outcome.plant
    alike: dict[tuple[Message, tuple[str, ...]], list[OpenQuestion]] = defaultdict(list)
    for each in plant.inputs.questions:
        if channels := tuple(key for key in each.channels if key in plant.plan.channels):
            alike[each.message, channels].append(each)
    for (message, channels), asked in alike.items():
        when = spans.from_tuples(span for each in asked for span in each.spans)
        yield make_check(
            "delivery_in_doubt",
            plant.methodology.guards.open_questions,
            _IN_DOUBT(
                sources=list(dict.fromkeys(each.source for each in asked)),
                when=wording.time_of(when, plant.time_zone),
                question=message,
            ),
            advice=_SETTLE(),
            cures=(Cure("delivery", str(asked[0].delivery)),),
            channels=channels,
            spans=spans.as_tuples(when),
            facts=in_english(message),
        )


def _estimated(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    for each in plant.inputs.estimates:
        if (key := each.channel) not in outcome.reliance.used:
            continue
        when = spans.intersection(spans.from_tuples(each.spans), outcome.reliance.used[key])
        when = spans.intersection(when, outcome.measured[key].covered)
        if len(when):
            what = _ESTIMATED(
                channel=wording.channel_name(key), when=wording.time_of(when, plant.time_zone)
            )
            yield check_on_channel(plant, "estimated_readings", key, when, what, advice=_EXPLAIN())
