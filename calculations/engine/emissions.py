"""Which channels measure what the claim's formula subtracts."""

from collections.abc import Iterator

from calculations.engine.formulas import Plan
from projects.methodologies.tree import Apply, Node, Ref, children, refs


def emission_channels(plan: Plan) -> set[str]:
    """Return the keys of the channels behind project emissions and leakage."""
    if not plan.methodology.claim:
        return set()
    subtracted = list(_subtracted_terms(plan, Ref(plan.methodology.claim), seen=set()))
    return set(plan.channels_below(subtracted))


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
