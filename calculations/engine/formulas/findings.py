"""The checks that a methodology declares, and inputs that it needs and no channel gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from calculations.engine import wording
from calculations.engine.errors import CalculationError
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.columns import Columns
from calculations.engine.formulas.timeline import Grain
from calculations.engine.results import Cure, Event, Severity
from monitoring.arrays import Floats, Mask
from projects.messages import (
    Message,
    Name,
    Quantity,
    Value,
    in_english,
    message_template,
    sentences,
)
from projects.methodologies.fitting import FittedCheck
from projects.methodologies.tree import refs

_MESSAGE_DIGITS = 4
DECLARED = "declared"  # the code of a message whose sentence stands in the methodology's file

_SAME_GOES = message_template("declared.same_goes", "The same goes for {spans}.")
_FIRST_TO_LAST = message_template("declared.first_to_last", "{first} to {last}")
_UNSERVED_ASSET = message_template("unserved.asset", "No channel gives {input} for {asset}.")
_UNSERVED_SITE = message_template("unserved.site", "No channel gives {input} for the site.")
_INCOMPLETE = message_template("unserved.blocks", "The result is incomplete until one is added.")
_EARNS_NOTHING = message_template(
    "unserved.earns_nothing", "What rests on it earns nothing until one is added."
)
_EITHER = message_template("unserved.either", "{one} or {other}")
_NOT_SET_UP = message_template(
    "unserved.cause", "The channel was never added, or it belongs to another asset."
)
_ADD_CHANNEL = message_template("unserved.advice", "Add the channel, and import its readings.")
_SHARED = message_template(
    "channel_shared", "The site's channel {channel} is counted in full for each of {assets}."
)
_OWN_CHANNELS = message_template("channel_shared.advice", "Give each asset its own channel.")


@dataclass(frozen=True)
class RaisedCheck:
    code: str
    severity: Severity
    message: str
    mask: Mask  # the intervals concerned
    asset: str = ""
    pollutant: str = ""
    symbol: str = ""
    channels: tuple[str, ...] = ()
    at_stake_t: Floats | None = None  # by interval
    loss: str = ""  # a label, where what is at stake is credit that was lost
    what: Message | None = None  # of which `message` is the English
    cause: Message | None = None
    advice: Message | None = None
    cures: tuple[Cure, ...] = ()
    values: dict[str, float] = field(default_factory=dict)  # that the message shows, by symbol
    events: tuple[Event, ...] = ()


def findings(columns: Columns) -> list[RaisedCheck]:
    declared = findings_of(columns, columns.plan.model.checks)
    return [*_unserved(columns.plan), *_shared(columns.plan), *declared]


def findings_of(columns: Columns, checks: Iterable[FittedCheck]) -> list[RaisedCheck]:
    return [found for check in checks for found in _raised(columns, check)]


def _raised(columns: Columns, fitted: FittedCheck) -> Iterator[RaisedCheck]:
    """One finding for each year where the check is yearly, else one in all."""
    plan, check = columns.plan, fitted.check
    grain = Grain[check.per.upper()]
    holds = columns.formula(fitted.condition, grain).astype(bool)
    if grain == Grain.INTERVAL and holds.any():
        for term in plan.measured_terms(fitted.condition):
            holds &= columns.known(term, grain)
    raised = np.flatnonzero(holds)
    if not len(raised):
        return
    for spans in raised[:, None] if grain == Grain.YEAR else [raised]:
        shown = {name: columns.formula(tree, grain) for name, tree in fitted.shown.items()}
        what, cause, advice = _messages(plan, fitted, grain, spans, shown)
        if check.severity == "refusal":
            raise CalculationError(in_english(sentences(what, cause, advice)))
        chosen = np.zeros(len(holds), bool)
        chosen[spans] = True
        at_stake_t = _at_stake(columns, fitted, grain, chosen)
        yield RaisedCheck(
            check.code,
            check.severity,
            in_english(what),
            plan.timeline.regrain_mask(chosen, grain, Grain.INTERVAL),
            asset=fitted.place.asset,
            pollutant=fitted.place.pollutant,
            symbol=check.symbol,
            channels=plan.channels_below(refs(fitted.condition)),
            at_stake_t=at_stake_t,
            loss=check.label if check.is_loss else "",
            what=what,
            cause=cause,
            advice=advice,
            values={name: float(values[spans[0]]) for name, values in shown.items()},
            events=_events(plan, grain, spans, shown, at_stake_t),
        )


def _at_stake(columns: Columns, fitted: FittedCheck, grain: Grain, chosen: Mask) -> Floats | None:
    if fitted.at_stake is None:
        return None
    timeline = columns.plan.timeline
    tonnes = np.where(chosen, columns.formula(fitted.at_stake, grain), 0.0)
    if grain == Grain.INTERVAL:
        return tonnes
    return timeline.repeat(tonnes / np.diff(timeline.bounds[grain]), grain, Grain.INTERVAL)


def _messages(
    plan: Binding, fitted: FittedCheck, grain: Grain, spans: np.ndarray, shown: dict[str, Floats]
) -> tuple[Message, Message | None, Message | None]:
    """What is wrong, the likely cause and what to do, with the values of the first span."""
    check, first = fitted.check, int(spans[0])
    labels = [
        plan.timeline.label(grain, int(n)) for n in (spans if grain == Grain.MONTH else [first])
    ]
    names = {asset.key: asset.name for asset in plan.inputs.assets}
    values: dict[str, Value] = {
        "asset": Name("asset", fitted.place.asset, names.get(fitted.place.asset, "")),
        "pollutant": fitted.place.pollutant,
        "span": labels[0] if shown else _listed(labels, spans),
    }
    for name, column in shown.items():
        value = float(column[first]) if np.isfinite(column[first]) else None
        values[name] = Quantity(value, plan.methodology.symbol(name).unit, _MESSAGE_DIGITS)
    more = _SAME_GOES(spans=_listed(labels[1:], spans[1:])) if shown and labels[1:] else None
    return (
        sentences(Message(DECLARED, values, check.message), more),
        Message(DECLARED, values, check.cause) if check.cause else None,
        Message(DECLARED, values, check.advice) if check.advice else None,
    )


def _listed(labels: list[str], spans: np.ndarray) -> Message | str:
    unbroken = len(labels) > 2 and spans[-1] - spans[0] == len(labels) - 1
    return _FIRST_TO_LAST(first=labels[0], last=labels[-1]) if unbroken else ", ".join(labels)


def _events(
    plan: Binding,
    grain: Grain,
    spans: np.ndarray,
    shown: dict[str, Floats],
    at_stake_t: Floats | None,
) -> tuple[Event, ...]:
    """Each month, year or run of intervals, with the largest values shown and its tonnes."""
    starts = np.arange(len(spans))
    if grain == Grain.INTERVAL:
        starts = np.flatnonzero(np.diff(spans, prepend=-2) > 1)
    bounds = plan.timeline.bounds[grain]
    first_rows = bounds[spans[starts]]
    end_rows = bounds[spans[np.append(starts[1:], len(spans)) - 1] + 1]
    sizes = {name: np.fmax.reduceat(column[spans], starts) for name, column in shown.items()}
    if at_stake_t is not None:
        sizes["tonnes"] = np.add.reduceat(np.nan_to_num(at_stake_t), first_rows)
    edges_ms = plan.timeline.grid.edges_ms
    return tuple(
        Event(
            int(edges_ms[first_rows[n]]),
            int(edges_ms[end_rows[n]]),
            {name: float(values[n]) for name, values in sizes.items() if np.isfinite(values[n])},
        )
        for n in range(len(starts) if sizes else 0)
    )


def _unserved(plan: Binding) -> Iterator[RaisedCheck]:
    for ref, channel in plan.serving.items():
        declared, mask = plan.methodology.inputs[ref.symbol], plan.in_service(ref.asset)
        if channel or declared.gap == "ignored" or not mask.any():
            continue
        blocks = declared.gap == "blocks"
        rivals = plan.plant.rivals(declared.variant_of or ref.symbol, ref.asset)
        template = _UNSERVED_ASSET if ref.asset else _UNSERVED_SITE
        what = sentences(
            template(input=_any_of(list(rivals)), asset=wording.asset_name(ref.asset)),
            _INCOMPLETE() if blocks or plan.methodology.metered else _EARNS_NOTHING(),
        )
        yield RaisedCheck(
            "missing_input" if blocks else "data_gap",
            "blocking" if blocks else "warning",
            in_english(what),
            mask,
            asset=ref.asset,
            pollutant=ref.pollutant,
            symbol=ref.symbol,
            what=what,
            cause=_NOT_SET_UP(),
            advice=_ADD_CHANNEL(),
            cures=(Cure("channel", asset=ref.asset),),
        )


def _any_of(inputs: list[str]) -> Message | Name:
    first = Name("input", inputs[0])
    return _EITHER(one=first, other=_any_of(inputs[1:])) if inputs[1:] else first


def _shared(plan: Binding) -> Iterator[RaisedCheck]:
    """One meter's gas or power, counted for two assets at once, would be credited twice."""
    for key, use in plan.channels.items():
        if use.input.kind == "amount" and use.input.gap == "earns_nothing" and use.assets[1:]:
            mask = np.sum([plan.in_service(asset) for asset in use.assets], axis=0) > 1
            if mask.any():
                assets = [wording.asset_name(asset) for asset in use.assets]
                what = _SHARED(channel=wording.channel_name(key), assets=assets)
                yield RaisedCheck(
                    "channel_shared",
                    "warning",
                    in_english(what),
                    mask,
                    channels=(key,),
                    what=what,
                    advice=_OWN_CHANNELS(),
                )
