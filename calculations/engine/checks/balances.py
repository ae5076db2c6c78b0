"""Amounts that must agree, such as the power made and the energy of the gas that made it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calculations.engine import spans, wording
from calculations.engine.checks.causes import likely_slip
from calculations.engine.checks.comparing import (
    Amount,
    Bounds,
    add_up,
    amount_of,
    comparison_bounds,
    comparison_check,
    events_of,
    rows_of,
    spread_from_outside,
    subjects,
    time_of_rows,
    worth_of,
)
from calculations.engine.formulas.arithmetic import TOLERANCE
from calculations.engine.outcome import Outcome
from calculations.engine.results import Check, Severity, make_check
from monitoring.arrays import Floats, Mask
from projects.messages import Message, Quantity, message_template
from projects.methodologies import units
from projects.methodologies.balances import Balance

_HIGH_IN_GAP = message_template(
    "balance.high_in_gap",
    "{channels} showed up to {rate} {during}, while {others} had a gap. That is more than "
    "{factor} × {highest}, the most that it showed while both were measured.",
)
_NOTHING_TO_COMPARE = message_template(
    "balance.nothing_to_compare",
    "{channels} showed {amount} {during}, while {others} had a gap. The period has no time with "
    "both, so nothing shows that this amount is possible.",
)
_GAP_ADVICE = message_template(
    "balance.gap.advice",
    "Add the missing readings, and check the unit of this channel. Exclude wrong readings.",
)


def balance_checks(outcome: Outcome) -> Iterator[Check]:
    for balance in outcome.plant.methodology.balances.values():
        for asset in subjects(outcome.plant, balance):
            amount = amount_of(outcome, balance.amount, asset)
            basis = amount_of(outcome, balance.basis, asset)
            yield from _Pair(outcome, balance, asset, amount, basis).checks()


@dataclass(frozen=True, eq=False)
class _Pair:
    """One balance at one asset, or at the site."""

    outcome: Outcome
    balance: Balance
    asset: str
    amount: Amount
    basis: Amount

    def checks(self) -> Iterator[Check]:
        if self.balance.at_most is not None:
            yield from self._too_high(self.balance.at_most)
        if self.balance.at_least is not None:
            yield from self._too_low(self.balance.at_least)
        if self.balance.gap_factor is not None:
            yield from self._in_gaps(self.balance.gap_factor)

    @cached_property
    def paired(self) -> Floats:
        """The share of each interval for which both were measured."""
        return np.asarray(np.minimum(self.amount.coverage, self.basis.coverage))

    @cached_property
    def channels(self) -> tuple[str, ...]:
        return tuple(sorted({*self.amount.channels, *self.basis.channels}))

    @cached_property
    def bounds(self) -> Bounds:
        return comparison_bounds(self.outcome, self.channels, self.balance.per)

    @cached_property
    def unsure(self) -> Mask:
        """The intervals with a share of a long reading whose counterpart is partly unknown."""
        both = time_of_rows(self.outcome.plant, self.paired > 0)
        return spread_from_outside(self.outcome, self.channels, both)

    @cached_property
    def scale(self) -> float:
        """From the unit of the limits to the amount's unit over the basis's."""
        amount, basis = (units.measure(self._unit(name)) for name in self._names)
        return float(units.measure(self.balance.unit).size / (amount / basis).size)

    @cached_property
    def tonnes_per_unit(self) -> Floats | None:
        """What one unit of the amount is worth in each span, or None if that cannot be told."""
        if not self.balance.worth or not self.amount.values.any():
            return None
        worth = worth_of(self.outcome, self.balance, self.asset)
        amounts = add_up(self.amount.values, self.bounds)
        overall = np.full(len(amounts), worth.sum() / amounts.sum())
        own = np.divide(add_up(worth, self.bounds), amounts, out=overall, where=amounts > 0)
        return np.asarray(own)

    @property
    def _names(self) -> tuple[str, str]:
        return self.balance.amount, self.balance.basis

    def _unit(self, symbol: str) -> str:
        return self.outcome.plant.methodology.symbol(symbol).unit

    def _too_high(self, at_most: float) -> Iterator[Check]:
        """Where it is unsure, the basis is taken to have run at its highest."""
        basis = self.basis.over(self.paired)
        hours = self.paired * self.outcome.plant.grid.duration_h
        generous = np.where(self.unsure, _highest_rate(basis, hours) * hours, basis)
        amounts = add_up(self.amount.over(self.paired), self.bounds)
        allowed = add_up(generous, self.bounds) * at_most * self.scale
        excess = amounts - allowed * (1 + TOLERANCE)
        yield from self._beyond("high", excess, amounts, add_up(basis, self.bounds))

    def _too_low(self, at_least: float) -> Iterator[Check]:
        """Where it is unsure, the amount is taken to have run at its highest."""
        amount = self.amount.over(self.paired)
        hours = self.paired * self.outcome.plant.grid.duration_h
        generous = np.where(self.unsure, _highest_rate(amount, hours) * hours, amount)
        bases = add_up(self.basis.over(self.paired), self.bounds)
        shortfall = bases * at_least * self.scale * (1 - TOLERANCE) - add_up(generous, self.bounds)
        yield from self._beyond("low", shortfall, add_up(amount, self.bounds), bases)

    def _beyond(self, side: str, excess: Floats, amounts: Floats, bases: Floats) -> Iterator[Check]:
        plant, balance = self.outcome.plant, self.balance
        failed = self._counts(excess) & ((bases > 0) | (not balance.skip_idle))
        if not failed.any():
            return
        amount, basis = float(amounts[failed].sum()), float(bases[failed].sum())
        ratio = amount / basis / self.scale if basis > 0 else np.inf
        values = {
            "amount": Quantity(amount, self._unit(balance.amount)),
            "basis": Quantity(basis, self._unit(balance.basis)),
            "ratio": Quantity(ratio if basis > 0 else None, balance.unit),
            "at_least": Quantity(balance.at_least, balance.unit),
            "at_most": Quantity(balance.at_most, balance.unit),
        }
        when = time_of_rows(plant, rows_of(failed, self.bounds))
        yield comparison_check(
            plant,
            balance,
            self.asset,
            when,
            values,
            cause=likely_slip(ratio, balance.at_least, balance.at_most),
            channels=self.channels,
            facts=(balance.key, side),
            **self._stakes(np.where(failed, excess, 0.0), when),
        )

    def _in_gaps(self, factor: float) -> Iterator[Check]:
        """Judge the amount that has no basis by the highest that it reached with one."""
        plant = self.outcome.plant
        hours = self.amount.coverage * plant.grid.duration_h
        with_basis = (self.paired > 0) & (self.basis.values > 0)
        highest = _highest_rate(self.amount.values * with_basis, hours)
        alone = self.amount.coverage - self.paired
        allowed = factor * highest * alone * plant.grid.duration_h
        excess = (self.amount.over(alone) - allowed * (1 + TOLERANCE)).clip(min=0)
        failed = self._counts(add_up(excess, self.bounds))
        rows = rows_of(failed, self.bounds) & (excess > 0)
        if not rows.any():
            return
        when, unit = time_of_rows(plant, rows), self._unit(self.balance.amount)
        told = {
            "channels": wording.channel_names(self.amount.channels),
            "others": wording.channel_names(self._lacking(when)) or self.balance.basis,
            "during": wording.time_of(when, plant.time_zone),
        }
        severity: Severity = "warning"
        what = _NOTHING_TO_COMPARE(amount=Quantity(float(excess[rows].sum()), unit), **told)
        cause: Message | None = None
        if highest > 0:
            rate = _highest_rate(self.amount.values * rows, hours)
            rates = {"rate": Quantity(rate, f"{unit}/h"), "highest": Quantity(highest, f"{unit}/h")}
            severity, what = self.balance.severity, _HIGH_IN_GAP(factor=factor, **rates, **told)
            cause = likely_slip(rate, None, highest)
        yield make_check(
            self.balance.code,
            severity,
            what,
            cause=cause,
            advice=_GAP_ADVICE(),
            asset=self.asset,
            channels=self.amount.channels,
            spans=spans.as_tuples(when),
            facts=(self.balance.key, "gap"),
            **self._stakes(np.where(failed, add_up(excess, self.bounds), 0.0), when),
        )

    def _lacking(self, when: spans.Spans) -> list[str]:
        gaps = self.outcome.gaps
        return [
            key for key in self.basis.channels if key in gaps and spans.overlap(gaps[key], when)
        ]

    def _counts(self, excess: Floats) -> Mask:
        """Return the spans with an excess that is worth enough, or whose worth is unknown."""
        if self.tonnes_per_unit is None:
            return excess > 0
        return (excess > 0) & (excess * self.tonnes_per_unit >= self.balance.least_tonnes - 1e-9)

    def _stakes(self, excess: Floats, when: spans.Spans) -> dict[str, object]:
        """Return the fields of a check that say what the excess of each span is worth."""
        if self.tonnes_per_unit is None:
            return {}
        plant, tonnes = self.outcome.plant, excess * self.tonnes_per_unit
        inside = spans.touches(when, plant.grid.start_ms, plant.grid.end_ms).astype(float)
        each = tonnes / add_up(inside, self.bounds).clip(min=1)
        by_interval = np.repeat(each, np.diff(self.bounds)) * inside
        return {"tonnes": float(tonnes.sum()), "events": events_of(plant, when, by_interval)}


def _highest_rate(values: Floats, hours: Floats) -> float:
    return float(np.divide(values, hours, out=np.zeros(len(values)), where=hours > 0).max())
