"""Corrections for late, missing and failed calibrations."""

from calculations.engine.calibrations.direction import Ruling, corrected, rule_on
from calculations.engine.calibrations.doubts import Doubt, doubts, served_time

__all__ = ["Doubt", "Ruling", "corrected", "doubts", "rule_on", "served_time"]
