"""Evaluates a methodology's formulas on whole columns of readings."""

from calculations.engine.formulas.binding import ChannelUse
from calculations.engine.formulas.evaluation import Evaluation, Figures
from calculations.engine.formulas.findings import Finding
from calculations.engine.formulas.plan import Plan, prepare

__all__ = ["ChannelUse", "Evaluation", "Figures", "Finding", "Plan", "prepare"]
