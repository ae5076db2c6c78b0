"""Compares the results that a pack states with those of the replay, and never their wording."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import msgspec

from calculations.engine import wording
from calculations.engine.results import Check, Results
from reports.pack.manifest import RESULTS

TOLERANCE = 1e-9
Figure = float | str | None
_ACCOUNTS = ("corrections", "substitutions", "completeness", "losses")


def agree(stated: object, found: object) -> bool:
    if isinstance(stated, float) and isinstance(found, float):
        return math.isclose(stated, found, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return stated == found


def figure_faults(stated: Results, found: Results) -> list[str]:
    return list(_differences(dict(_figures(stated)), dict(_figures(found))))


def detail_faults(stated: Results, found: Results, time_zone: str) -> list[str]:
    """Return how the checks differ, and the numbers of the corrections and other accounts."""
    ours, theirs = (Counter(map(_identity, each.checks)) for each in (found, stated))
    checks = {_identity(check): check for check in (*stated.checks, *found.checks)}
    faults = [
        f"The check {_named(checks[each], time_zone)} is missing from {RESULTS}."
        for each in ours - theirs
    ]
    faults += [
        f"The check {_named(checks[each], time_zone)} is in {RESULTS}, but is not raised."
        for each in theirs - ours
    ]
    return faults + list(_differences(dict(_details(stated)), dict(_details(found))))


def _differences(stated: dict[str, Figure], found: dict[str, Figure]) -> Iterator[str]:
    for name, value in stated.items():
        replayed = found.get(name)
        if agree(value, replayed):
            continue
        fault = f"{name} is {value} in {RESULTS}, but comes to {replayed}"
        if isinstance(value, int | float) and isinstance(replayed, int | float):
            fault += f" (a difference of {replayed - value:+.6g})"
        yield f"{fault}."
    yield from (f"{name} is missing from {RESULTS}." for name in found if name not in stated)


def _figures(results: Results) -> Iterator[tuple[str, Figure]]:
    yield "The claim", results.claimable
    yield from ((f"The claim for {year}", t) for year, t in results.claim_by_year.items())
    for span, figures in {"the period": results.total, **results.years, **results.months}.items():
        yield from ((f"{symbol} of {span}", value) for symbol, value in figures.items())


def _details(results: Results) -> Iterator[tuple[str, Figure]]:
    yield "The first day", results.first_day.isoformat()
    yield "The last day", results.last_day.isoformat()
    yield "The balance brought forward", results.balance_in_t
    yield "The balance carried on", results.balance_out_t
    for account in _ACCOUNTS:
        for number, entry in enumerate(getattr(results, account)):
            yield from _numbers(f"{account}[{number}]", entry)


def _numbers(path: str, entry: msgspec.Struct) -> Iterator[tuple[str, Figure]]:
    for field, value in msgspec.structs.asdict(entry).items():
        parts: dict[str, Any] = value if isinstance(value, dict) else {"": value}
        for key, number in parts.items():
            if isinstance(number, int | float):
                yield f"{path}.{field} {key}".strip(), float(number)


def _identity(check: Check) -> tuple[object, ...]:
    return check.code, check.severity, check.channels, check.asset, check.meter, check.spans


def _named(check: Check, time_zone: str) -> str:
    facts = [check.severity, *check.channels, check.asset, check.meter]
    if check.spans:
        facts.append(wording.stretch(check.spans[0][0], check.spans[-1][1], time_zone))
    return f"{check.code} ({', '.join(filter(None, facts))})"
