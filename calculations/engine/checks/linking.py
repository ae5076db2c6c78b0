from collections.abc import Iterable


def linked(groups: Iterable[set[str]]) -> list[set[str]]:
    """Join the groups that have a member in common, until none has."""
    joined: list[set[str]] = []
    for group in groups:
        touching = [other for other in joined if other & group]
        joined = [other for other in joined if not other & group]
        joined.append(group.union(*touching))
    return sorted(joined, key=sorted)
