"""Which days before a period, and which of their inputs, a year-to-date cap looks back to."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from msgspec.structs import replace

from calculations.engine.inputs import Days, Inputs
from calculations.engine.spans import Spans
from projects.day_spans import ONE_DAY, closed, without
from projects.methodologies import Methodology
from projects.methodologies.tree import refs

if TYPE_CHECKING:
    from calculations.engine.outcome import Outcome


@dataclass(frozen=True, eq=False)
class EarlierDays:
    """What the year's days before the period hand on to it."""

    first_day: date
    figures: dict[str, float]  # by the symbols that the methodology's `year_to_date` adds
    gaps: dict[str, Spans]  # by channel: what the cap needs from those days, and lacks
    outcome: "Outcome"  # of those days alone
    year_so_far: "Outcome"  # of those days and the period's own in that year


def year_so_far(methodology: Methodology, inputs: Inputs) -> Inputs | None:
    """Return the inputs of the period's first year, from its start up to the period's end.

    They hold only what the carried figures rest on. Return None if the year has no earlier days.
    """
    if not inputs.earlier_creditable_days or not methodology.year_to_date:
        return None
    earlier = [(days.first, days.last) for days in inputs.earlier_creditable_days]
    first_day = min(closed(span)[0] for span in earlier)
    breaks = without([(first_day, inputs.first_day - ONE_DAY)], earlier)
    uncreditable = {*inputs.uncreditable_days, *(Days(first=a, last=b) for a, b in breaks)}
    needed = _symbols_needed(methodology)
    kinds = {kind for name in needed for kind in methodology.kinds_of(name)}
    assets = tuple(asset for asset in inputs.assets if asset.kind in kinds)
    owners = {"", *(asset.key for asset in assets)}
    channels = tuple(c for c in inputs.channels if c.input in needed and c.asset in owners)
    keys = {channel.key for channel in channels}
    return replace(
        inputs,
        first_day=first_day,
        last_day=min(inputs.last_day, date(inputs.first_day.year, 12, 31)),
        earlier_creditable_days=(),
        uncreditable_days=tuple(sorted(uncreditable, key=lambda days: days.first or date.min)),
        assets=assets,
        channels=channels,
        parameters=tuple(each for each in inputs.parameters if each.asset in owners),
        substitutions=tuple(
            each
            for each in inputs.substitutions
            if each.target in keys or (not each.target and each.asset in owners)
        ),
    )


def _symbols_needed(methodology: Methodology) -> set[str]:
    """Return the carried symbols' sources and all below them, in any case of their equations."""
    assert methodology.year_to_date
    waiting = [carried.of for carried in methodology.year_to_date.carried.values()]
    needed = {methodology.year_to_date.starts_with}
    while waiting:
        name = waiting.pop()
        if name in needed or name not in methodology.symbols:
            continue
        needed.add(name)
        if name in methodology.inputs and methodology.inputs[name].variant_of:
            needed.add(methodology.inputs[name].variant_of)
        for form in methodology.forms.get(name, ()):
            waiting += [ref.symbol for ref in refs(form.tree)]
    return needed
