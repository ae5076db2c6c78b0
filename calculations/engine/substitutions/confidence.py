"""Gaps filled with a 95 % confidence limit of the mean of the 72 hours on either side."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Self

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.grid import local_time
from calculations.engine.inputs import Substitution
from calculations.engine.plant import Plant, Tracks
from calculations.engine.spans import Spans
from calculations.engine.substitutions.fill import Fill, own_time, refusal
from calculations.engine.track import Track
from monitoring.arrays import Floats
from monitoring.instants import DAY_MS, HOUR_MS
from projects.messages import Message, Quantity, message_template, translatable
from projects.methodologies.units import channel_conversion
from projects.notation import significant, unit_text

_FILLED = message_template(
    "fill.confidence",
    "Gaps in {target} are filled with {limits} {unit}, the 95 % confidence limit of the 72 hours "
    "on either side that is on the safe side",
)
_FILLED_PER_HOUR = message_template(
    "fill.confidence_per_hour",
    "Gaps in {target} are filled with {limits} {unit} an hour, the 95 % confidence limit of the "
    "72 hours on either side that is on the safe side",
)
_FROM_TO = message_template("fill.from_to", "{least} to {most}")
_TOO_LONG = translatable("the gap lasts more than 7 days, or has not ended")
_TOO_FEW = translatable("the 72 hours on either side hold too few readings")
_BOTH_MISSING = translatable("flow and methane share are both missing")

WINDOW_MS = 72 * HOUR_MS
# Seven days in which the clocks go back last an hour longer, and are measured by the clock.
LONGEST_GAP_MS = 7 * DAY_MS
CLOCK_CHANGE_MS = 2 * HOUR_MS
QUANTILE = 0.975


@dataclass(frozen=True, eq=False, kw_only=True)
class ConfidenceFill(Fill):
    outages: Spans  # the whole gaps, which may begin or end outside the substitution
    upper: frozenset[int] = frozenset()  # the outages that take the upper limit
    _limits_by_track: dict[Track, Floats] = field(default_factory=dict)

    @classmethod
    def plan(cls, plant: Plant, substitution: Substitution, measured: Tracks, gaps: Spans) -> Self:
        target = substitution.target
        if not plant.plan.channels[target].input.confidence_group:
            problem = f"can fill only a gas flow or a methane share, and {target} is neither."
            raise refusal(plant, substitution, problem)
        short = short_outages(plant, substitution, measured[target])
        sizes = [len(_sample(plant, target, measured[target], outage)) for outage in short]
        outages = short[np.array(sizes, int) > 1]
        partner = _partner_measured(plant, target, measured)
        fillable = spans.intersection(gaps, outages)
        when = spans.intersection(fillable, partner)
        outages = outages[spans.touches(when, outages[:, 0], outages[:, 1])]
        refused = {
            _TOO_LONG: spans.difference(gaps, short),
            _TOO_FEW: spans.intersection(gaps, short[np.array(sizes, int) <= 1]),
            _BOTH_MISSING: spans.difference(fillable, partner),
        }
        return cls(
            plant=plant,
            substitution=substitution,
            target=target,
            when=when,
            draws_on={target: spans.intersection(around(outages), plant.serving(target))},
            refused=refused,
            outages=outages,
        )

    def values(self, corrected: Tracks) -> Track:
        outage = np.searchsorted(self.outages[:, 1], self.when[:, 0], side="right")
        return corrected[self.target].steady(self.when, self._chosen(corrected)[outage])

    def description(self, corrected: Tracks) -> Message:
        use = self.plant.plan.channels[self.target]
        conversion = channel_conversion(use.channel.unit, use.channel.reading, use.input.unit)
        limits = (self._chosen(corrected) - conversion.offset) / conversion.scale
        least, most = Quantity(limits.min(), digits=5), Quantity(limits.max(), digits=5)
        is_one_value = significant(limits.min(), 5) == significant(limits.max(), 5)
        template = _FILLED_PER_HOUR if use.channel.reading in ("amount", "counter") else _FILLED
        return template(
            target=wording.channel_name(self.target),
            limits=least if is_one_value else _FROM_TO(least=least, most=most),
            unit=unit_text(use.channel.unit),
        )

    def choices(self) -> int:
        return len(self.outages)

    def otherwise(self, choice: int) -> Self:
        return replace(self, upper=self.upper ^ {choice})

    def _chosen(self, corrected: Tracks) -> Floats:
        track = corrected[self.target]
        if track not in self._limits_by_track:
            samples = (_sample(self.plant, self.target, track, each) for each in self.outages)
            declared = self.plant.plan.channels[self.target].input
            limits = np.array([confidence_limits(sample) for sample in samples]).reshape(-1, 2)
            self._limits_by_track[track] = np.clip(limits, declared.minimum, declared.maximum)
        limits = self._limits_by_track[track]
        return np.where(
            np.isin(np.arange(len(limits)), list(self.upper)), limits[:, 1], limits[:, 0]
        )


def confidence_limits(sample: Floats) -> tuple[float, float]:
    from scipy.special import stdtrit  # slow to import, and most runs never need it

    half_width = stdtrit(len(sample) - 1, QUANTILE) * sample.std(ddof=1) / np.sqrt(len(sample))
    return sample.mean() - half_width, sample.mean() + half_width


def short_outages(plant: Plant, substitution: Substitution, track: Track) -> Spans:
    """The whole gaps of at most 7 days that the substitution touches within the period."""
    outages = spans.difference(plant.serving(substitution.target), track.covered)
    wanted = spans.intersection(own_time(substitution), plant.period)
    outages = outages[spans.touches(wanted, outages[:, 0], outages[:, 1])]
    outages = outages[outages[:, 1] - outages[:, 0] <= LONGEST_GAP_MS + CLOCK_CHANGE_MS]
    by_clock = [
        local_time(end, plant.time_zone) - local_time(start, plant.time_zone)
        for start, end in outages.tolist()
    ]
    return outages[np.array([length <= timedelta(days=7) for length in by_clock], np.bool_)]


def around(outages: Spans) -> Spans:
    return spans.union([outages + np.array([-WINDOW_MS, WINDOW_MS])])


def _sample(plant: Plant, key: str, track: Track, outage: Spans) -> Floats:
    window = around(outage.reshape(1, 2))
    near = track.near(*spans.hull(window))
    return near.intensity[spans.touches(plant.serving(key), near.start_ms, near.end_ms)]


def _partner_measured(plant: Plant, target: str, measured: Tracks) -> Spans:
    """When the other of flow and methane share was measured, for any asset that is served."""
    use = plant.plan.channels[target]
    return spans.union(
        spans.intersection(measured[key].covered, plant.service[asset])
        for asset in use.assets
        for key in plant.channels_of(asset)
        if plant.counted[key].input.confidence_group not in ("", use.input.confidence_group)
    )
