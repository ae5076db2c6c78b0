"""What differs in set-up, parameters and meters from an earlier calculation, and its tonnes."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from calculations.engine.calculation import outcome_of
from calculations.engine.errors import CalculationError
from calculations.engine.formulas.timeline import Grain
from calculations.engine.inputs import Channel, Days, Inputs, Installation, Meter, Parameter
from calculations.engine.plant import methodology_of
from calculations.engine.scope import Scope
from monitoring.readings import Readings
from projects.day_spans import ONE_DAY

Kind = Literal[
    "methodology", "grid", "option", "asset", "channel", "parameter", "meter", "calibration", "swap"
]


class SetupChange(NamedTuple):
    kind: Kind
    key: str  # of the option, asset or channel; a parameter's symbol; a meter's tag
    was: Any  # none where it is new
    now: Any  # none where it is gone
    undone: Inputs | None  # the later inputs without this one change, if they can be told


def changes_between(old: Inputs, new: Inputs) -> list[SetupChange]:
    """The channels and parameters of a new or removed asset are part of that asset's change."""
    kept = {each.key for each in old.assets} & {each.key for each in new.assets} | {""}
    return [
        *_of_project(old, new),
        *_of_assets(old, new),
        *_of_channels(old, new, kept),
        *_of_parameters(old, new, kept),
        *_of_meters(old, new),
        *_of_swaps(old, new),
    ]


def effects_of(changes: Iterable[SetupChange], scope: Scope) -> list[dict[str, float] | None]:
    """Return, for each change, how far it raised the result: one figure, or one per pollutant.

    Each is undone alone, so the effects need not add up. None where that cannot be calculated.
    """
    now = _result(scope.inputs, scope.readings)
    effects: list[dict[str, float] | None] = []
    for change in changes:
        try:
            without = _result(change.undone, scope.readings) if change.undone else None
        except CalculationError:
            without = None
        if without is None:
            effects.append(None)
        else:
            effects.append(
                {name: now.get(name, 0) - without.get(name, 0) for name in now | without}
            )
    return effects


def _result(inputs: Inputs, readings: Mapping[str, Readings]) -> dict[str, float]:
    outcome = outcome_of(Scope.of(inputs, readings))
    methodology, plan = outcome.plant.methodology, outcome.plant.plan
    if symbol := methodology.main_symbol:
        return {symbol: outcome.evaluation.total(symbol)}
    outcome.evaluation.results()  # refuses a missing parameter
    totals = {
        ref.pollutant or ref.symbol: float(outcome.evaluation.values(ref, Grain.YEAR).sum())
        for ref in plan.model.results
        if ref.symbol in methodology.headline and not ref.asset
    }
    return {name: total for name, total in totals.items() if total == total}


def _differing(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, Any]]:
    for key in {**old, **new}:
        if old.get(key) != new.get(key):
            yield key, old.get(key), new.get(key)


def _of_project(old: Inputs, new: Inputs) -> Iterator[SetupChange]:
    was, now = methodology_of(old), methodology_of(new)
    if (was.key, was.version) != (now.key, now.version):
        undone = replace(new, methodology_text=old.methodology_text)
        yield SetupChange("methodology", "", was.version, now.version, undone)
    if old.grid != new.grid:
        steps = old.grid or was.interval, new.grid or now.interval
        yield SetupChange("grid", "", *steps, replace(new, grid=old.grid))
    for key, before, after in _differing(old.options, new.options):
        options = {name: value for name, value in new.options.items() if name != key}
        if before is not None:
            options[key] = before
        yield SetupChange("option", key, before, after, replace(new, options=options))


def _of_assets(old: Inputs, new: Inputs) -> Iterator[SetupChange]:
    before, after = ({a.key: replace(a, name="") for a in each.assets} for each in (old, new))
    for key, was, now in _differing(before, after):
        others = tuple(each for each in new.assets if each.key != key)
        undone = None  # the readings of a removed asset are not at hand
        if was and now:
            undone = replace(new, assets=(*others, was))
        elif now:
            own = {each.key for each in new.channels if each.asset == key}
            undone = _without_channels(new, own)
            undone = replace(
                undone,
                assets=others,
                parameters=tuple(each for each in new.parameters if each.asset != key),
                substitutions=tuple(each for each in undone.substitutions if each.asset != key),
                stoppages=tuple(each for each in new.stoppages if each.asset != key),
            )
        yield SetupChange("asset", key, was, now, undone)


def _without_channels(inputs: Inputs, keys: set[str]) -> Inputs:
    return replace(
        inputs,
        channels=tuple(each for each in inputs.channels if each.key not in keys),
        substitutions=tuple(
            each for each in inputs.substitutions if keys.isdisjoint([each.target, each.channel])
        ),
    )


def _with_channel(inputs: Inputs, channel: Channel) -> Inputs:
    channels = (channel if each.key == channel.key else each for each in inputs.channels)
    return replace(inputs, channels=tuple(channels))


def _of_channels(old: Inputs, new: Inputs, assets: set[str]) -> Iterator[SetupChange]:
    before, after = (
        {c.key: replace(c, installations=()) for c in each.channels if c.asset in assets}
        for each in (old, new)
    )
    served = {each.key: each.installations for each in new.channels}
    for key, was, now in _differing(before, after):
        undone = None
        if was and now:
            undone = _with_channel(new, replace(was, installations=served[key]))
        elif now:
            undone = _without_channels(new, {key})
        yield SetupChange("channel", key, was, now, undone)


def _place(record: Parameter) -> tuple[str, str, str]:
    return record.symbol, record.asset, record.pollutant


def _value(record: Parameter) -> object:
    return record.value, sorted(record.by_year.items()), record.unit


def _in_period(inputs: Inputs, place: tuple[str, str, str]) -> list[Parameter]:
    """Return the parameter's values for the period's days, oldest first, cut to those days."""
    found = []
    for record in (each for each in inputs.parameters if _place(each) == place):
        first = max(record.days.first or date.min, inputs.first_day)
        last = min(record.days.last or date.max, inputs.last_day)
        if first <= last:
            found.append(replace(record, days=Days(first=first, last=last)))
    return sorted(found, key=lambda record: record.days.first or date.min)


def _of_parameters(old: Inputs, new: Inputs, assets: set[str]) -> Iterator[SetupChange]:
    """Without a change, the value on the earlier period's last day would have gone on."""
    for place in dict.fromkeys(map(_place, (*old.parameters, *new.parameters))):
        was, now = _in_period(old, place), _in_period(new, place)
        if old.first_day == new.first_day:
            same = [(_value(r), r.days) for r in was] == [(_value(r), r.days) for r in now]
            instead = was
        else:
            was = was[-1:]
            instead = [replace(each, days=Days(first=new.first_day)) for each in was]
            same = bool(was) == bool(now) and all(_value(r) == _value(was[0]) for r in now)
        if same or place[1] not in assets:
            continue
        day_before = new.first_day - ONE_DAY
        earlier = [
            replace(each, days=replace(each.days, last=min(each.days.last or date.max, day_before)))
            for each in new.parameters
            if _place(each) == place and (each.days.first or date.min) <= day_before
        ]
        others = [each for each in new.parameters if _place(each) != place]
        undone = replace(new, parameters=(*others, *earlier, *instead))
        yield SetupChange("parameter", place[0], was or None, now or None, undone)


def _with_meter(inputs: Inputs, meter: Meter) -> Inputs:
    others = (each for each in inputs.meters if each.tag != meter.tag)
    return replace(inputs, meters=(*others, meter))


def _of_meters(old: Inputs, new: Inputs) -> Iterator[SetupChange]:
    earlier = {each.tag: each for each in old.meters}
    for now in new.meters:
        if (was := earlier.get(now.tag)) is None:
            continue  # it shows as a swap
        terms = [replace(each, calibrations=()) for each in (was, now)]
        if terms[0] != terms[1]:
            undone = _with_meter(new, replace(was, calibrations=now.calibrations))
            yield SetupChange("meter", now.tag, terms[0], terms[1], undone)
        yield from _of_calibrations(was, now, new)


def _of_calibrations(was: Meter, now: Meter, new: Inputs) -> Iterator[SetupChange]:
    before, after = ({c.day: c for c in each.calibrations} for each in (was, now))
    for day, old_record, new_record in _differing(before, after):
        if new_record is None and after and day < min(after) <= new.first_day:
            continue  # it is only too old to bear on the later period
        records = {**before, **after, day: old_record}
        kept = tuple(records[each] for each in sorted(records) if records[each])
        undone = _with_meter(new, replace(now, calibrations=kept))
        yield SetupChange("calibration", now.tag, old_record, new_record, undone)


def _of_swaps(old: Inputs, new: Inputs) -> Iterator[SetupChange]:
    earlier = {each.key: each for each in old.channels}
    for channel in (each for each in new.channels if each.key in earlier):
        was, now = (
            sorted(each.installations, key=lambda served: served.start_ms or 0)
            for each in (earlier[channel.key], channel)
        )
        if old.first_day == new.first_day:
            same, instead = was == now, was
        else:
            was = was[-1:]
            same = [each.meter for each in was] == [each.meter for each in now]
            instead = [Installation(meter=each.meter) for each in was]
        if same:
            continue
        undone = _with_channel(new, replace(channel, installations=tuple(instead)))
        lacking = {each.meter for each in was} - {each.tag for each in new.meters}
        for meter in (each for each in old.meters if each.tag in lacking):
            undone = _with_meter(undone, meter)
        # A counter's readings make no sense without the swap of its dial.
        is_counter = channel.reading == "counter"
        yield SetupChange(
            "swap", channel.key, was or None, now or None, None if is_counter else undone
        )
