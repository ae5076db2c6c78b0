"""One item for one cause: what follows from another item goes, and what belongs together joins."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from calculations.engine import spans, wording
from calculations.engine.checks.outages import at_the_same_time
from calculations.engine.losses import GapEstimate
from calculations.engine.plant import Plant
from calculations.engine.results import Check, make_check
from calculations.engine.spans import Spans
from projects.messages import Message, Name, message_template, sentences

# By code: the checks on the same channel and time that only repeat it.
_SYMPTOMS = {
    "looks_like_counter": ("out_of_range", "impossible_value", "value_spike"),
    "out_of_range": ("value_spike", "frozen_value"),
    "counter_dropout": ("coarse_readings",),
    "counter_spike": ("coarse_readings",),
}
# What a logger or a file does to all of its channels at once.
_OF_A_LOGGER = (
    *("impossible_value", "frozen_value", "readings_overlap", "coarse_readings"),
    *("counter_dropout", "counter_spike", "counter_reset", "counter_jump"),
)
_LEAVE_A_GAP = ("impossible_value", "counter_reset", "counter_jump")

_ALSO = message_template("group.also", "The same goes for {channels}.")
_LAPSES = {
    "calibration_late": message_template(
        "group.late",
        "Meter {meter} was calibrated late {count} times. Its readings are corrected to the safe "
        "side {when}.",
    ),
    "calibration_failed": message_template(
        "group.failed",
        "Meter {meter} was off by more than is permitted at {count} calibrations. Its readings "
        "are corrected to the safe side {when}.",
    ),
}
_LAPSE_CAUSES = {
    "calibration_late": message_template(
        "group.late_cause", "Is its interval shorter than the routine that is really kept?"
    ),
    "calibration_failed": message_template(
        "group.failed_cause", "Does the meter drift, so that it needs repair or a shorter interval?"
    ),
}


def one_for_each_cause(plant: Plant, checks: Sequence[Check], estimate: GapEstimate) -> list[Check]:
    causes = [check for check in checks if check.code in _SYMPTOMS]
    left = [check for check in checks if not any(_explains(cause, check) for cause in causes)]
    return [
        group[0] if len(group) == 1 else _joined(plant, group, estimate) for group in _groups(left)
    ]


def _time(check: Check) -> Spans:
    return spans.from_tuples(check.spans)


def _explains(cause: Check, check: Check) -> bool:
    if check.code not in _SYMPTOMS[cause.code] or check.channels != cause.channels:
        return False
    return not len(spans.difference(_time(check), _time(cause)))


def _groups(checks: Sequence[Check]) -> Iterator[list[Check]]:
    """Each group takes the place of its first member."""
    groups: list[list[Check]] = []
    by_kind: dict[tuple[str, str], list[list[Check]]] = defaultdict(list)
    for check in checks:
        is_lapse = check.code in _LAPSES
        alike = by_kind[check.code, check.meter if is_lapse else check.topic]
        if is_lapse:
            fitting = alike
        elif check.code in _OF_A_LOGGER:
            when = _time(check)
            fitting = [group for group in alike if at_the_same_time(_time(group[0]), when)]
        else:
            fitting = []
        if fitting:
            fitting[0].append(check)
        else:
            groups.append([check])
            alike.append(groups[-1])
    yield from groups


def _joined(plant: Plant, parts: list[Check], estimate: GapEstimate) -> Check:
    first, when = parts[0], spans.union(map(_time, parts))
    channels = sorted({key for part in parts for key in part.channels})
    asset = plant.sole_asset(channels) if first.code in _OF_A_LOGGER else ""
    fields: dict[str, Any]
    if first.code in _LAPSES:
        what = _LAPSES[first.code](
            meter=Name("meter", first.meter),
            count=len(parts),
            when=wording.time_of(when, plant.time_zone),
        )
        tonnes = sum(part.tonnes or 0.0 for part in parts)
        fields = {"meter": first.meter, "cause": _LAPSE_CAUSES[first.code](), "tonnes": tonnes}
    else:
        what = _with_the_others(first, channels)
        # Channels that fail together lose the same tonnes, so theirs must not be added up.
        lost = estimate.tonnes_in(when, channels, asset) if first.code in _LEAVE_A_GAP else None
        fields = {"cause": first.cause, "tonnes": lost}
    return make_check(
        first.code,
        first.severity,
        what,
        advice=first.advice,
        cures=tuple(dict.fromkeys(cure for part in parts for cure in part.cures)),
        channels=tuple(channels),
        asset=asset,
        spans=spans.as_tuples(when),
        parts=tuple(parts),
        facts=first.topic if first.code in _OF_A_LOGGER else None,
        **fields,
    )


def _with_the_others(first: Check, channels: list[str]) -> Message:
    others = [key for key in channels if key not in first.channels]
    return sentences(first.what, _ALSO(channels=wording.channel_names(others)))
