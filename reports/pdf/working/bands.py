"""The hours in each band of a level that is chosen by thresholds, such as a flare's efficiency."""

from typing import NamedTuple

import numpy as np
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from calculations.engine.formulas.timeline import Grain
from monitoring.arrays import Floats
from projects import notation
from projects.methodologies.tree import Apply, Node, Ref
from reports.pdf.working.branches import (
    WHOLE_PERIOD,
    Branches,
    Decision,
    unscaled,
    while_in_service,
)
from reports.pdf.working.tables import Column, Table, cells_of, label_of, rows_of, spans_of_rows
from reports.pdf.working.writing import amount_of, as_text, decision_text, symbol_of, whose

HOUR_DIGITS = 5


class Bands(NamedTuple):
    title: str
    table: Table


class _Band(NamedTuple):
    decisions: list[Decision]
    value: Node


def band_tables(branches: Branches) -> list[Bands]:
    found = []
    for ref in filter(branches.model.is_equation, branches.used):
        if branches.plan.grain(ref) == Grain.INTERVAL and branches.plan.kind(ref) == "level":
            bands = _bands(while_in_service(branches.plan.tree(ref)), [])
            if len(bands) > 1:
                title = ": ".join(filter(None, (label_of(branches, ref), whose(branches, ref))))
                found.append(Bands(title, _table(branches, ref, bands)))
    return found


def _bands(tree: Node, decided: list[Decision]) -> list[_Band]:
    match unscaled(tree):
        case Apply("if", [condition, then, otherwise]):
            return [
                *_bands(then, [*decided, Decision(condition, True)]),
                *_bands(otherwise, [*decided, Decision(condition, False)]),
            ]
    return [_Band(decided, tree)]


def _table(branches: Branches, level: Ref, bands: list[_Band]) -> Table:
    plan, evaluation = branches.plan, branches.evaluation
    spans = spans_of_rows(branches, Grain.PART)

    def cells(by_interval: Floats) -> list[float]:
        grains = {span.grain for span in spans}
        sums = {each: plan.timeline.add_up(by_interval, Grain.INTERVAL, each) for each in grains}
        return [float(sums[span.grain][span.number]) for span in spans]

    def columns(heading: str, time_share: Floats, shares: dict[Ref, Floats]) -> list[Column]:
        hours = cells_of(cells(plan.grid.duration_h * time_share), HOUR_DIGITS)
        found = [Column(heading, "", _("Time"), "h", hours)]
        for ref, share in shares.items():
            amounts = cells(np.nan_to_num(evaluation.values(ref, Grain.INTERVAL)) * share)
            unit = notation.unit_text(branches.methodology.symbol(ref.symbol).unit)
            symbol = symbol_of(branches.methodology, ref.symbol)
            found.append(Column(heading, "", symbol, unit, cells_of(amounts)))
        return found

    counted = _counted_shares(branches, level)
    # A band's hours count only while there is something to apply its value to.
    flowing = [np.nan_to_num(evaluation.values(ref, Grain.INTERVAL)) != 0 for ref in counted]
    running = plan.in_service(level.asset) & (np.logical_or.reduce(flowing) if flowing else True)
    read_share = evaluation.covered(level) * running
    every: list[Column] = []
    for band in bands:
        turned_out = [
            branches.holds(each.condition, Grain.INTERVAL) == each.holds for each in band.decisions
        ]
        inside = np.logical_and.reduce(turned_out)
        shares = {ref: share * inside for ref, share in counted.items()}
        every += columns(_heading(branches, level, band), read_share * inside, shares)
    unread_share = np.round(running - read_share, 9)
    if unread_share.any():
        shares = {ref: np.round(1 - share, 12) for ref, share in counted.items()}
        every += columns(_("No reading"), unread_share, shares)
    if (idle := plan.in_service(level.asset) & ~running).any():
        symbols = ((symbol_of(branches.methodology, ref.symbol),) for ref in counted)
        every += columns(format_html_join("", "<div>{} = 0</div>", symbols), idle.astype(float), {})
    return Table((_("Month"),), rows_of(branches, spans), every)


def _counted_shares(branches: Branches, level: Ref) -> dict[Ref, Floats]:
    """Return the amounts that the level is applied to, with the share of each that had a level."""
    plan = branches.plan
    has_level = ~np.isnan(branches.evaluation.values(level, Grain.INTERVAL))
    found = {}
    for user in branches.used:
        if plan.grain(user) == Grain.INTERVAL and level in (terms := branches.terms(user)):
            share = branches.evaluation.counted_share(user)
            for term in terms:
                if plan.grain(term) == Grain.INTERVAL and plan.kind(term) == "amount":
                    found[term] = has_level * (np.ones(len(has_level)) if share is None else share)
    return found


def _heading(branches: Branches, level: Ref, band: _Band) -> str:
    methodology = branches.methodology

    def leaf(ref: Ref) -> str:
        if ref.symbol in methodology.parameters:
            values = branches.evaluation.values(ref, Grain.PART)
            if values.min() == values.max():
                return amount_of(branches, ref, WHOLE_PERIOD)
        return symbol_of(methodology, ref.symbol)

    limits = format_html_join(
        "", "<div>{}</div>", ((decision_text(each, leaf),) for each in _limits(band))
    )
    symbol = symbol_of(methodology, level.symbol)
    return format_html("{}<div>{} = {}</div>", limits, symbol, as_text(band.value, leaf))


def _limits(band: _Band) -> list[Decision]:
    """Of several thresholds on one side of the same quantity, only the last one tells."""
    kept: dict[object, Decision] = {}
    for each in band.decisions:
        match each.condition:
            case Apply("<" | "<=" | ">" | ">=" as op, [left, _]):
                kept[unscaled(left), op.startswith(">") == each.holds] = each
            case _:
                kept[each] = each
    return list(kept.values())
