"""Readings as lines. A thinned line keeps every bucket's lowest and highest value."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from monitoring.array_files import in_turn
from monitoring.arrays import Floats, Ints
from monitoring.readers import Column, zones
from monitoring.readings import Readings
from projects import charts
from projects.charts import Figure, Trace

BUCKETS = 600
LANE_HEIGHT_PX = 72


def thinned(values: Floats, buckets: int = BUCKETS) -> NDArray[np.intp]:
    """The rows to draw."""
    if len(values) <= 2 * buckets:
        return np.arange(len(values))
    size = -(-len(values) // buckets)
    padded = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    firsts = np.arange(len(padded)) * size
    extremes = [firsts + padded.argmin(axis=1), firsts + padded.argmax(axis=1)]
    return np.unique(np.concatenate([[0, len(values) - 1], *extremes]).clip(max=len(values) - 1))


def gaps_in(readings: Readings, start_ms: int, end_ms: int) -> Ints:
    """Rows of start and end. A counter's rise spans its blanks, so it lacks only its ends."""
    if not len(readings):
        return np.array([[start_ms, end_ms]])
    is_counter = (readings.end_ms == readings.start_ms).all()
    opens = readings.start_ms[:1] if is_counter else readings.start_ms
    closes = readings.end_ms[-1:] if is_counter else readings.end_ms
    gaps = np.column_stack([np.append(start_ms, closes), np.append(opens, end_ms)])
    gaps = gaps.clip(start_ms, end_ms)
    return gaps[gaps[:, 1] > gaps[:, 0]]


def local_times(instants_ms: Ints, zone: str) -> list[str]:
    wall = zones.wall_clock(instants_ms, zone).astype("datetime64[ms]")
    return cast(list[str], np.datetime_as_string(wall, unit="s").tolist())


def line_of(
    name: str, times_ms: Ints, values: Floats, zone: str, gaps: Ints | None = None
) -> Trace:
    """The line breaks wherever a gap lies between two of its points."""
    rows = thinned(values)
    times_ms, values = times_ms[rows], values[rows]
    breaks = np.searchsorted(times_ms, [] if gaps is None else gaps[:, 1])
    breaks = np.unique(breaks[(breaks > 0) & (breaks < len(rows))])
    x = local_times(np.insert(times_ms, breaks, times_ms[breaks]), zone)
    y = np.insert(values, breaks, np.nan).tolist()
    mode = "lines+markers" if len(rows) < 100 else "lines"
    return charts.line(name, [], y, mode=mode, marker={"size": 5}) | {"x": x}


def lanes(columns: Sequence[Column], zone: str) -> Figure:
    """A file's columns one above the other, each on its own scale, with their gaps left open."""
    lines, axes, names = [], {}, []
    for number, column in enumerate(in_turn(columns)):
        top, height, axis = 1 - number / len(columns), 1 / len(columns), number + 1
        line = line_of(column.name, column.times_ms, column.values, zone, _long_steps(column))
        lines.append(line | {"yaxis": f"y{axis}"})
        axes["yaxis" + str(axis) * (axis > 1)] = {
            "domain": [max(0, top - 0.96 * height), top - 0.3 * height],
            "automargin": True,
            "nticks": 3,
            "tickformat": "~s",
            "hoverformat": ",.6~r",
            "tickfont": {"size": 10},
            "gridcolor": "#ebedea",
            "zeroline": False,
        }
        place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "yanchor": "top"}
        names.append(place | {"text": charts.plain(column.name), "showarrow": False})
    height_px = 40 + max(200, LANE_HEIGHT_PX * len(columns))
    above_all = {"side": "top", "anchor": "free", "position": 1}
    layout: dict[str, Any] = {"showlegend": False, "annotations": names, "xaxis": above_all}
    return charts.figure(*lines, height=height_px, **layout | axes)


def _long_steps(column: Column) -> Ints | None:
    if column.step is None:
        return None
    rows = np.flatnonzero(np.diff(column.times_ms) > 1.5 * column.step.nominal_ms)
    return np.column_stack([column.times_ms[rows], column.times_ms[rows + 1]])
