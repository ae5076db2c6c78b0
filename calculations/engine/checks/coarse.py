"""Readings that are further apart than the methodology asks, or cover only part of their year."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.resting import tonnes_resting_on
from calculations.engine.formulas import ChannelUse
from calculations.engine.grid import local_time
from calculations.engine.outcome import Outcome
from calculations.engine.plant import Plant
from calculations.engine.results import Check, Cure, make_check
from calculations.engine.track import DRIFT_SHARE, Track
from projects.messages import Term, message_template, translatable

# How often an input is to be read: the longest that this can be in hours, and its words.
_STEPS = {
    "1 min": (1 / 60, translatable("every minute")),
    "5 min": (5 / 60, translatable("every 5 minutes")),
    "15 min": (15 / 60, translatable("every 15 minutes")),
    "1 h": (1.0, translatable("every hour")),
    "1 day": (24.0, translatable("every day")),
    "1 month": (31 * 24.0, translatable("every month")),
    "1 year": (366 * 24.0, translatable("every year")),
}

_COARSE = message_template(
    "coarse.readings",
    "One reading of {channel} covers up to {length} {when}, but it must be read {how_often}. "
    "What happened within that time cannot be seen.",
)
_COARSE_CAUSE = message_template(
    "coarse.cause", "Does the file hold means or sums in place of the logger's own readings?"
)
_COARSE_ADVICE = message_template(
    "coarse.advice", "Import the finer readings, or explain why there are none."
)
_SPREAD = message_template(
    "coarse.counter",
    "{channel} was not read for up to {length} {when}. Its rise is spread evenly over that "
    "time, whenever it really happened.",
)
_SPREAD_CAUSE = message_template(
    "coarse.counter_cause", "Was the logger down, or was a round left out?"
)
_PART_OF_YEAR = message_template(
    "coarse.part_of_year",
    "Values of {channel} are missing {when}. The rest stands for the whole year, which makes "
    "the year's figure too low.",
)
_PART_CAUSE = message_template(
    "coarse.part_of_year_cause", "Were only some of the year's months imported?"
)
_PART_ADVICE = message_template(
    "coarse.part_of_year_advice", "Add the missing values, with 0 for any time that had none."
)


def coarse_checks(outcome: Outcome) -> Iterator[Check]:
    plant = outcome.plant
    for key, use in plant.counted.items():
        is_counter = use.channel.reading == "counter"
        track = outcome.measured[key]
        coarse = _long_rises(plant, use, track) if is_counter else _long_readings(use, track)
        used = outcome.reliance.used[key]
        coarse = coarse[spans.touches(used, coarse.start_ms, coarse.end_ms)]
        if not len(coarse):
            continue
        when, longest_h = spans.intersection(coarse.covered, used), float(coarse.duration_h.max())
        values = {
            "channel": wording.channel_name(key),
            "length": wording.length_of(longest_h),
            "when": wording.time_of(when, plant.time_zone),
        }
        if is_counter:
            what, cause = _SPREAD(**values), _SPREAD_CAUSE()
        else:
            how_often = Term(_STEPS[use.input.read_every][1])
            what, cause = _COARSE(how_often=how_often, **values), _COARSE_CAUSE()
        yield make_check(
            "coarse_readings",
            "warning",
            what,
            cause=cause,
            advice=_COARSE_ADVICE(),
            cures=(Cure("channel", key),),
            channels=(key,),
            asset=use.channel.asset,
            spans=spans.as_tuples(when),
            tonnes=tonnes_resting_on(outcome, {key: when}),
            size=longest_h,
        )


def partial_year_checks(outcome: Outcome) -> Iterator[Check]:
    """Only for inputs that may be left out. A gap in any other has its own item."""
    plant = outcome.plant
    if not plant.methodology.guards.partial_years:
        return
    edges_ms = plant.grid.edges_ms[plant.grid.years.bounds]
    years = np.column_stack([edges_ms[:-1], edges_ms[1:]])
    for key, gaps in outcome.gaps.items():
        use = plant.counted[key]
        if use.input.gap != "ignored":
            continue
        given = spans.intersection(outcome.final.tracks[key].covered, outcome.reliance.needed[key])
        begun = spans.union([years[spans.touches(given, years[:, 0], years[:, 1])]])
        if len(when := spans.intersection(gaps, begun)):
            yield make_check(
                "data_gap",
                "warning",
                _PART_OF_YEAR(
                    channel=wording.channel_name(key), when=wording.time_of(when, plant.time_zone)
                ),
                cause=_PART_CAUSE(),
                advice=_PART_ADVICE(),
                cures=(Cure("channel", key), Cure("substitution", key)),
                channels=(key,),
                asset=use.channel.asset,
                spans=spans.as_tuples(when),
            )


def _long_readings(use: ChannelUse, track: Track) -> Track:
    if not use.input.read_every:
        return track[:0]
    longest_h = _STEPS[use.input.read_every][0] * (1 + DRIFT_SHARE)
    return track[np.flatnonzero(track.duration_h > longest_h)]


def _long_rises(plant: Plant, use: ChannelUse, track: Track) -> Track:
    """A counter loses nothing between readings, so it is held to a limit of its own."""
    longest_h = plant.methodology.guards.longest_rise_hours
    if longest_h is None:
        return track[:0]
    asked_h = _STEPS[use.input.read_every][0] if use.input.read_every else 0
    if asked_h > longest_h:
        longest_h = asked_h * (1 + DRIFT_SHARE)
    long = track[np.flatnonzero((track.duration_h > longest_h) & (track.values > 0))]
    # The day on which the clocks go back lasts an hour longer, and is still one day.
    by_clock = [
        local_time(end, plant.time_zone) - local_time(start, plant.time_zone)
        for start, end in zip(long.start_ms.tolist(), long.end_ms.tolist(), strict=True)
    ]
    return long[np.array([each > timedelta(hours=longest_h) for each in by_clock], np.bool_)]
