from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

from calculations.engine import spans, wording
from calculations.engine.errors import CalculationError
from calculations.engine.formulas import ChannelUse
from calculations.engine.inputs import Substitution
from calculations.engine.limits import beyond_meter
from calculations.engine.measuring import impossible_values
from calculations.engine.plant import Plant, State, Tracks
from calculations.engine.series import Origin
from calculations.engine.spans import Spans
from calculations.engine.track import Track
from projects.messages import Message, in_english, translatable

BEYOND_METER = translatable("its values are beyond what that channel's meter can read")


@dataclass(frozen=True, eq=False, kw_only=True)
class Fill(ABC):
    """A substitution whose time is settled. Its values follow from the corrected readings."""

    plant: Plant
    substitution: Substitution
    target: str
    when: Spans  # where it takes effect, within the period
    draws_on: dict[str, Spans] = field(default_factory=dict)  # the readings behind its values
    refused: dict[str, Spans] = field(default_factory=dict)  # gaps that it must leave, by reason

    @abstractmethod
    def values(self, corrected: Tracks) -> Track: ...

    @abstractmethod
    def description(self, corrected: Tracks) -> Message:
        """Its English is part of a check's key, so an explanation depends on its wording."""

    def describe(self, corrected: Tracks) -> str:
        return in_english(self.description(corrected))

    def apply(self, corrected: Tracks, state: State) -> State:
        track = state.tracks[self.target].overlaid(self.values(corrected), Origin.SUBSTITUTED)
        return replace(state, tracks={**state.tracks, self.target: track})

    def require_sound(self, corrected: Tracks) -> None:
        """Raise CalculationError if the corrected readings are no basis for this rule."""
        return

    def choices(self) -> int:
        """How many either-or choices the rule leaves to whichever gives the lower ER."""
        return 0

    def otherwise(self, choice: int) -> Self:
        return self

    def replaces(self, asset: str) -> Spans:
        """When the asset's own readings are not used at all."""
        return spans.NEVER


def filled(corrected: Tracks, fills: Iterable[Fill]) -> State:
    state = State(corrected)
    for fill in fills:
        state = fill.apply(corrected, state)
    return state


def refusal(plant: Plant, substitution: Substitution, problem: str) -> CalculationError:
    period = spans.intersection(own_time(substitution), plant.period)
    when = wording.during(period, plant.time_zone)
    return CalculationError(f"The substitution {substitution.rule} {when} {problem}")


def unreadable_time(plant: Plant, target: str, values: Track) -> Spans:
    """Return when values meant for the target would be impossible as its own readings."""
    if not plant.methodology.guards.check_substitutions:
        return spans.NEVER
    wrong = impossible_values(plant, target, values) | beyond_meter(plant, target, values)
    return values[wrong].covered


def own_time(substitution: Substitution) -> Spans:
    return spans.between(substitution.start_ms, substitution.end_ms)


def named_channel(plant: Plant, substitution: Substitution, key: str) -> ChannelUse:
    """The channel under the key `target` or `channel`."""
    name = getattr(substitution, key)
    if name not in plant.plan.channels:
        known = ", ".join(sorted(plant.plan.channels))
        raise refusal(plant, substitution, f"has {key} {name!r}. Name one of: {known}.")
    return plant.plan.channels[name]
