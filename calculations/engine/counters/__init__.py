"""A counter's readings → the rises that can be trusted, and the faults that were found."""

from calculations.engine.counters.rises import Count, count

__all__ = ["Count", "count"]
