"""What can be wrong with a methodology, a unit, or a plant's set-up."""

from collections.abc import Iterable
from difflib import get_close_matches


class MethodologyError(ValueError):
    """A methodology that cannot be used. Each fault names its place and its cure."""

    def __init__(self, faults: Iterable[str]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__("\n".join(self.faults))


class FormulaError(ValueError):
    """One formula's fault; the loader adds whose formula it is."""


class UnitError(ValueError):
    """A unit that is unknown, or of the wrong kind for its place."""


class SetupError(ValueError):
    """Options, assets, channels or parameters that do not fit the methodology."""


def unknown(what: str, name: object, known: Iterable[object]) -> str:
    """Says that a name is unknown, and suggests the nearest known one."""
    names = {str(other).lower(): str(other) for other in known}
    if nearest := get_close_matches(str(name).lower(), names, n=1, cutoff=0.5):
        return f"Unknown {what} “{name}”. Did you mean “{names[nearest[0]]}”?"
    choices = f"Known: {', '.join(names.values())}." if names else "There are none."
    return f"Unknown {what} “{name}”. {choices}"
