"""What can be wrong with a methodology, a unit, or a plant's set-up."""

from collections.abc import Iterable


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
