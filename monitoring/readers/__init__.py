"""From the bytes of a logger's file to a table of readings."""

from monitoring.readers.errors import AmbiguityError, ReadError
from monitoring.readers.intervals import Interval
from monitoring.readers.reading import read, read_again
from monitoring.readers.settings import Options, Settings
from monitoring.readers.spans import spans_ms, to_readings
from monitoring.readers.table import Column, Problem, Table

__all__ = [
    "AmbiguityError",
    "Column",
    "Interval",
    "Options",
    "Problem",
    "ReadError",
    "Settings",
    "Table",
    "read",
    "read_again",
    "spans_ms",
    "to_readings",
]
