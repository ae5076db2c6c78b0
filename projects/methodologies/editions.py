"""Editions: methodologies under different keys, of which one `succeeds` another."""

from projects.methodologies import catalogue
from projects.methodologies.methodology import Methodology


def earlier_edition(methodology: Methodology) -> Methodology | None:
    """Return the newest version of the edition before this one, if that is installed."""
    if methodology.succeeds not in catalogue.files():
        return None
    return next(reversed(catalogue.versions(methodology.succeeds)), None)


def later_editions(methodology: Methodology) -> list[Methodology]:
    return [each for each in catalogue.available().values() if each.succeeds == methodology.key]


def other_editions(methodology: Methodology) -> list[Methodology]:
    """Return those that a project may move to: the later ones, and back to the one before."""
    earlier = earlier_edition(methodology)
    return [*later_editions(methodology), *([earlier] if earlier else [])]
