"""Gaps filled with what people state: the journal's values, or a constant with evidence."""

from dataclasses import dataclass
from typing import Self

from calculations.engine import spans, wording
from calculations.engine.inputs import Substitution
from calculations.engine.plant import Plant, Tracks
from calculations.engine.spans import Spans
from calculations.engine.substitutions.fill import (
    BEYOND_METER,
    Fill,
    named_channel,
    own_time,
    refusal,
    unreadable_time,
)
from calculations.engine.track import Track
from projects.messages import Message, Quantity, message_template, translatable
from projects.methodologies.units import UnitError, channel_conversion, compatible
from projects.notation import EXACT_DIGITS, quantity

_FROM_JOURNAL = message_template("fill.journal", "Gaps in {target} are filled from {source}")
_WITH_CONSTANT = message_template("fill.constant", "Gaps in {target} are filled with {constant}")
_WITH_SHARE = message_template(
    "fill.share", "Gaps in {target} are filled with their share by time of {constant}"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class JournalFill(Fill):
    @classmethod
    def plan(cls, plant: Plant, substitution: Substitution, measured: Tracks, gaps: Spans) -> Self:
        target = plant.plan.channels[substitution.target]
        source = named_channel(plant, substitution, "channel")
        if source.input != target.input or source.channel.gauge != target.channel.gauge:
            problem = f"needs a channel that measures the same as {substitution.target}"
            raise refusal(plant, substitution, f"{problem}; {substitution.channel} does not.")
        written = measured[substitution.channel]
        offered = spans.intersection(gaps, written.covered)
        wrong = spans.intersection(offered, unreadable_time(plant, substitution.target, written))
        when = spans.difference(offered, wrong)
        return cls(
            plant=plant,
            substitution=substitution,
            target=substitution.target,
            when=when,
            draws_on={substitution.channel: when},
            refused={
                translatable("the journal has no values there"): spans.difference(gaps, offered),
                BEYOND_METER: wrong,
            },
        )

    def values(self, corrected: Tracks) -> Track:
        return corrected[self.substitution.channel].within(self.when)

    def description(self, corrected: Tracks) -> Message:
        source = wording.channel_name(self.substitution.channel)
        return _FROM_JOURNAL(target=wording.channel_name(self.target), source=source)


@dataclass(frozen=True, eq=False, kw_only=True)
class ConstantFill(Fill):
    intensity: float
    is_total: bool  # an amount for the whole span, of which each gap takes its share by time

    @classmethod
    def plan(cls, plant: Plant, substitution: Substitution, measured: Tracks, gaps: Spans) -> Self:
        use = plant.plan.channels[substitution.target]
        value, unit = substitution.value, substitution.unit or use.channel.unit
        if value is None:
            raise refusal(plant, substitution, "has no value. Give one, with its unit.")
        is_level = use.input.kind == "level"
        is_total = not is_level and compatible(unit, use.input.unit)
        try:
            reading = "level" if is_level else "amount" if is_total else "rate"
            intensity = channel_conversion(unit, reading, use.input.unit).apply(value)
        except UnitError as error:
            raise refusal(plant, substitution, f"has a unit that does not fit: {error}") from error
        low, high = use.input.minimum, use.input.maximum
        too_low = low is not None and intensity < low and not use.channel.gauge
        if too_low or (high is not None and intensity > high):
            raise refusal(plant, substitution, f"has an impossible value, {quantity(value, unit)}.")
        if is_total:
            intensity /= spans.hours(own_time(substitution))
        values = measured[substitution.target].steady(gaps, intensity)
        if len(unreadable_time(plant, substitution.target, values)):
            problem = (
                f"has a value that {substitution.target} cannot read, {quantity(value, unit)}."
            )
            raise refusal(plant, substitution, f"{problem} Check its unit and the meter's range.")
        return cls(
            plant=plant,
            substitution=substitution,
            target=substitution.target,
            when=gaps,
            intensity=intensity,
            is_total=is_total,
        )

    def values(self, corrected: Tracks) -> Track:
        return corrected[self.target].steady(self.when, self.intensity)

    def description(self, corrected: Tracks) -> Message:
        unit = self.substitution.unit or self.plant.plan.channels[self.target].channel.unit
        constant = Quantity(self.substitution.value or 0, unit, EXACT_DIGITS)
        template = _WITH_SHARE if self.is_total else _WITH_CONSTANT
        return template(target=wording.channel_name(self.target), constant=constant)
