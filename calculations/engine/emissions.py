"""Which blocking checks mean that emissions, the terms that the claim subtracts, are too small."""

from collections.abc import Iterator

from calculations.engine.formulas import Plan
from calculations.engine.results import Check
from projects.methodologies.tree import Apply, Node, Ref, children, refs


def incomplete_emissions(plan: Plan, check: Check) -> list[str]:
    """Return the channels of emissions that a check finds incomplete, or inputs that have none."""
    if check.severity != "blocking" or not plan.methodology.claim:
        return []
    if check.code == "uncounted_emissions":
        return list(check.channels)
    if check.code == "delivery_in_doubt":  # their unit may be a thousand times too small
        return [
            key for key, use in plan.channels.items() if key in check.channels and use.input.emits
        ]
    if check.code != "missing_input":
        return []
    subtracted = list(_subtracted_terms(plan, Ref(plan.methodology.claim), seen=set()))
    if check.channels:
        return [key for key in plan.channels_below(subtracted) if key in check.channels]
    # A product that was made with no asset to consume for it names neither channel nor asset.
    served = {ref.symbol for ref in plan.serving}
    consumed = plan.methodology.guards.consumption.values()
    unconsumed = [
        rule.key for rule in consumed if rule.code == check.code and rule.key not in served
    ]
    return unconsumed + [
        ref.symbol
        for ref in plan.model.below(subtracted)
        if ref in plan.serving and plan.serving[ref] is None and ref.asset == check.asset
    ]


def _subtracted_terms(plan: Plan, node: Node, seen: set[Ref]) -> Iterator[Ref]:
    match node:
        case Ref():
            if node not in seen and plan.model.is_equation(node):
                seen.add(node)
                yield from _subtracted_terms(plan, plan.tree(node), seen)
        case Apply("-", [kept, *subtracted]):
            yield from _subtracted_terms(plan, kept, seen)
            for term in subtracted:
                yield from refs(term)
        case Apply("neg", [term]):
            yield from refs(term)
        case _:
            for child in children(node):
                yield from _subtracted_terms(plan, child, seen)
