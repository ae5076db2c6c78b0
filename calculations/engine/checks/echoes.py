"""Drops the checks that only repeat another one, so that one cause gives one item."""

from collections.abc import Collection, Iterator, Sequence

from calculations.engine import spans
from calculations.engine.plant import Plant
from calculations.engine.results import Check
from projects.methodologies.tree import Ref, refs

IMPOSSIBLE_PARAMETER = "impossible_parameter"


def without_echoes(plant: Plant, checks: Sequence[Check]) -> list[Check]:
    """A check is dropped only for one that is at least as severe."""
    impossible = [check for check in checks if check.code == IMPOSSIBLE_PARAMETER]
    repeats = set(_repeated_codes(plant))
    return [
        check
        for check in checks
        if not any(_rests_on(plant, check, other) for other in impossible)
        and not any(_is_repeated(plant, check, other, repeats) for other in checks)
    ]


def _repeated_codes(plant: Plant) -> Iterator[tuple[str, str, str]]:
    """Yield a code, and the code and severity of a check that it only repeats."""
    for comparison in plant.methodology.comparisons:
        yield from ((code, comparison.code, comparison.severity) for code in comparison.replaces)
        for code in comparison.gives_way_to:
            yield from ((comparison.code, code, severity) for severity in ("warning", "blocking"))


def _is_repeated(
    plant: Plant, check: Check, other: Check, repeats: Collection[tuple[str, str, str]]
) -> bool:
    if (check.code, other.code, other.severity) not in repeats or check.severity == "blocking":
        return False
    if check is other:
        return False
    if check.asset and other.asset and check.asset != other.asset:
        return False
    own, theirs = (
        spans.from_tuples(each.spans) if each.spans else plant.period for each in (check, other)
    )
    # A block hides a warning only until it is fixed. A warning must cover nearly all of its time.
    if other.severity == "blocking":
        return spans.overlap(own, theirs)
    return spans.hours(spans.intersection(own, theirs)) >= 0.9 * spans.hours(own)


def _rests_on(plant: Plant, check: Check, impossible: Check) -> bool:
    """Return whether a methodology's own check was worked out from an impossible parameter."""
    if check.asset and impossible.asset and check.asset != impossible.asset:
        return False
    model = plant.plan.model
    roots = [
        ref
        for fitted in model.checks
        if (fitted.check.code, fitted.place.asset) == (check.code, check.asset)
        for ref in refs(fitted.condition)
    ]
    for balance in plant.methodology.balances.values():
        kinds = [asset.kind for asset in plant.inputs.assets if asset.key == check.asset]
        if balance.code == check.code and set(kinds) & set(balance.assets):
            roots += [Ref(name, check.asset) for name in (balance.amount, balance.basis)]
    wrong = {name for cure in impossible.cures for name in plant.methodology.variants(cure.key)}
    return any(ref.symbol in wrong for ref in model.below(roots))
