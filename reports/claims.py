"""How a report's `claimed` follows from its calculation's `claimable`. It needs no database."""

import math
from itertools import accumulate
from typing import NamedTuple

from msgspec import Struct

from calculations.engine.results import Results
from projects.messages import translatable

STEP_LABELS = {
    "claimable": translatable("Claimable by the calculation"),
    "forgone": translatable("Forgone by the project"),
    "negative_balance": translatable("Negative balance that the period now ends with"),
    "restated": translatable("Already accounted for by the verified report"),
    "owed": translatable("Negative balance that the project still owes"),
}


class ClaimTerms(Struct, frozen=True, kw_only=True):
    """What the report and the ledger add to the calculation."""

    forgone: bool = False
    # Only for a restatement: the standing of the report that it restates, and the negative
    # balance that the project has not yet paid back.
    restated_standing_t: float | None = None
    owed_t: float = 0.0


class Claim(Struct, frozen=True, kw_only=True):
    """A period's standing is its whole claim, or else its negative balance."""

    claimable: int
    claimed: int
    standing_t: float
    balance_out_t: float
    terms: ClaimTerms

    @property
    def is_restated(self) -> bool:
        return self.terms.restated_standing_t is not None

    @property
    def steps(self) -> dict[str, float]:
        """Their sum, rounded down and never below zero, is `claimed`."""
        steps: dict[str, float] = {"claimable": self.claimable}
        if self.terms.forgone:
            steps["forgone"] = -self.claimable
        if self.terms.restated_standing_t is not None:
            if self.standing_t < 0:
                steps["negative_balance"] = self.standing_t
            steps["restated"] = 0 - self.terms.restated_standing_t
            if self.terms.owed_t:
                steps["owed"] = self.terms.owed_t
        return steps

    @property
    def lines(self) -> list[tuple[str, float]]:
        return [(STEP_LABELS[step], tonnes) for step, tonnes in self.steps.items()]


def claim_of(results: Results, reductions_t: float, terms: ClaimTerms) -> Claim:
    claimable = results.claimable or 0
    if terms.forgone:
        # Tonnes that are forgone pay no debt, and forgoing hides no loss.
        standing_t = results.balance_in_t + min(0.0, reductions_t)
    else:
        standing_t = claimable + results.balance_out_t
    due_t = standing_t
    if terms.restated_standing_t is not None:
        due_t = terms.owed_t + standing_t - terms.restated_standing_t
    return Claim(
        claimable=claimable,
        claimed=max(0, math.floor(round(due_t, 9))),
        standing_t=standing_t,
        balance_out_t=min(0.0, due_t),
        terms=terms,
    )


class YearShare(NamedTuple):
    year: str
    reductions_t: float
    # What the years before left unclaimed: as a rule the fraction that rounding down cut off.
    # It is negative where they left a balance to pay back.
    carried_t: float
    claimable: int


def year_shares(results: Results, symbol: str) -> list[YearShare]:
    """`symbol` is that of the reductions."""
    reductions = [float(figures[symbol]) for figures in results.years.values()]
    shares = list(results.claim_by_year.values())
    left_over = (tonnes - share for tonnes, share in zip(reductions, shares, strict=True))
    carried = accumulate(left_over, initial=results.balance_in_t)
    return list(map(YearShare, results.years, reductions, carried, shares))
