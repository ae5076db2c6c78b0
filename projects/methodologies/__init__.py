"""A methodology is data: one TOML file of asset kinds, inputs, parameters and equations."""

from projects.methodologies.catalogue import available, get, later_versions, versions
from projects.methodologies.errors import MethodologyError, SetupError, UnitError
from projects.methodologies.loading import parse
from projects.methodologies.methodology import Methodology

__all__ = [
    "Methodology",
    "MethodologyError",
    "SetupError",
    "UnitError",
    "available",
    "get",
    "later_versions",
    "parse",
    "versions",
]
