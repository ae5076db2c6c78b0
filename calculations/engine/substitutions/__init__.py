"""The rules that put other values in the place of missing or disturbed readings."""

from calculations.engine.substitutions.fill import Fill, filled
from calculations.engine.substitutions.planning import Reliance, plan_fills, reliance

__all__ = ["Fill", "Reliance", "filled", "plan_fills", "reliance"]
