"""The checks that a methodology declares, and inputs that it needs and no channel gives."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calculations.engine.errors import CalculationError
from calculations.engine.formulas.binding import Binding
from calculations.engine.formulas.columns import Columns
from calculations.engine.formulas.timeline import Grain
from calculations.engine.results import Severity
from monitoring.arrays import Floats, Mask
from projects.methodologies.fitting import FittedCheck
from projects.methodologies.tree import refs
from projects.notation import quantity

_MESSAGE_DIGITS = 4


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


def findings(columns: Columns) -> list[RaisedCheck]:
    declared = (found for check in columns.plan.model.checks for found in _raised(columns, check))
    return [*_unserved(columns.plan), *_shared(columns.plan), *declared]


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
        message = _message(columns, fitted, grain, spans)
        if check.severity == "refusal":
            raise CalculationError(message)
        chosen = np.zeros(len(holds), bool)
        chosen[spans] = True
        yield RaisedCheck(
            check.code,
            check.severity,
            message,
            plan.timeline.regrain_mask(chosen, grain, Grain.INTERVAL),
            asset=fitted.place.asset,
            pollutant=fitted.place.pollutant,
            symbol=check.symbol,
            channels=plan.channels_below(refs(fitted.condition)),
            at_stake_t=_at_stake(columns, fitted, grain, chosen),
            loss=check.label if check.is_loss else "",
        )


def _at_stake(columns: Columns, fitted: FittedCheck, grain: Grain, chosen: Mask) -> Floats | None:
    if fitted.at_stake is None:
        return None
    timeline = columns.plan.timeline
    tonnes = np.where(chosen, columns.formula(fitted.at_stake, grain), 0.0)
    if grain == Grain.INTERVAL:
        return tonnes
    return timeline.repeat(tonnes / np.diff(timeline.bounds[grain]), grain, Grain.INTERVAL)


def _message(columns: Columns, fitted: FittedCheck, grain: Grain, spans: np.ndarray) -> str:
    plan, first = columns.plan, int(spans[0])
    shown = {
        name: quantity(
            float(columns.formula(tree, grain)[first]),
            plan.methodology.symbol(name).unit,
            _MESSAGE_DIGITS,
        )
        for name, tree in fitted.shown.items()
    }
    labels = [
        plan.timeline.label(grain, int(n)) for n in (spans if grain == Grain.MONTH else [first])
    ]
    names = {asset.key: asset.name or asset.key for asset in plan.inputs.assets}
    text = fitted.check.message.format(
        asset=names.get(fitted.place.asset, ""),
        pollutant=fitted.place.pollutant,
        span=labels[0] if shown else _listed(labels, spans),
        **shown,
    )
    more = f" The same goes for {_listed(labels[1:], spans[1:])}." if shown and labels[1:] else ""
    return text + more


def _listed(labels: list[str], spans: np.ndarray) -> str:
    unbroken = len(labels) > 2 and spans[-1] - spans[0] == len(labels) - 1
    return f"{labels[0]} to {labels[-1]}" if unbroken else ", ".join(labels)


def _unserved(plan: Binding) -> Iterator[RaisedCheck]:
    for ref, channel in plan.serving.items():
        declared, mask = plan.methodology.inputs[ref.symbol], plan.in_service(ref.asset)
        if channel or declared.gap == "ignored" or not mask.any():
            continue
        blocks = declared.gap == "blocks"
        names = " or ".join(plan.plant.rivals(declared.variant_of or ref.symbol, ref.asset))
        effect = "The result is incomplete" if blocks else "What rests on it earns nothing"
        yield RaisedCheck(
            "missing_input" if blocks else "data_gap",
            "blocking" if blocks else "warning",
            f"No channel gives {names} for {ref.asset or 'the site'}. {effect} until one is added.",
            mask,
            asset=ref.asset,
            pollutant=ref.pollutant,
            symbol=ref.symbol,
        )


def _shared(plan: Binding) -> Iterator[RaisedCheck]:
    """One meter's gas or power, counted for two assets at once, would be credited twice."""
    for key, use in plan.channels.items():
        if use.input.kind == "amount" and use.input.gap == "earns_nothing" and use.assets[1:]:
            mask = np.sum([plan.in_service(asset) for asset in use.assets], axis=0) > 1
            if mask.any():
                message = (
                    f"The site's channel {key} is counted in full for each of "
                    f"{', '.join(use.assets)}. Give each asset its own channel."
                )
                yield RaisedCheck("channel_shared", "warning", message, mask, channels=(key,))
