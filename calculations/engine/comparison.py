"""Whether two calculations gave the same figures."""

import math
from collections.abc import Iterator

from calculations.engine.results import Results

TOLERANCE = 1e-9
Figure = float | str | None


def same_figures(stored: Results, found: Results) -> bool:
    """Return whether every stored figure was found again. A later engine may give more."""
    figures = dict(_figures(found))
    return all(figures_agree(value, figures.get(name)) for name, value in _figures(stored))


def _figures(results: Results) -> Iterator[tuple[tuple[str, str], Figure]]:
    yield ("claim", ""), results.claimable
    yield ("balance", ""), results.balance_out_t
    for year, tonnes in results.claim_by_year.items():
        yield ("claim", year), tonnes
    for span, figures in {"total": results.total, **results.years, **results.months}.items():
        for symbol, value in figures.items():
            yield (span, symbol), value


def figures_agree(stored: Figure, found: Figure) -> bool:
    if isinstance(stored, float) and isinstance(found, float):
        return math.isclose(stored, found, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    return stored == found
