"""Evaluates a methodology's formulas on whole columns of readings."""

from calculations.engine.formulas.binding import ChannelUse
from calculations.engine.formulas.evaluation import Evaluation, FiguresBySpan
from calculations.engine.formulas.findings import RaisedCheck
from calculations.engine.formulas.plan import Plan, prepare

__all__ = ["ChannelUse", "Evaluation", "FiguresBySpan", "Plan", "RaisedCheck", "prepare"]
