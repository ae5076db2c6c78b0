"""How a figure was reached: its equation with the numbers put in, down to the raw readings."""

from calculations.engine.tracing.stretches import Stretch, Stretches
from calculations.engine.tracing.trace import Trace, trace

__all__ = ["Stretch", "Stretches", "Trace", "trace"]
