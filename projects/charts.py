"""Plotly figures in the product's colours, as plain dictionaries for the `chart` tag.

Plotly reads labels as a subset of HTML, so every text that enters a figure is escaped here.
"""

import html
import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.functional import Promise

from projects.notation import unit_text

Figure = dict[str, Any]
Trace = dict[str, Any]
Shape = dict[str, Any]
Text = str | Promise

PALETTE = ["#0c6570", "#e8940f", "#4a80c4", "#7fbfb4", "#8a5a9e", "#b5573a", "#8a9a3c", "#67777b"]
TONES = {
    "accent": PALETTE[0],
    "good": "#3d9a68",
    "warn": "#e8940f",
    "bad": "#cf4a3d",
    "info": "#4a80c4",
    "neutral": "#9aa5a6",
}
FONT = 'Inter, -apple-system, "Segoe UI", Roboto, "Noto Sans", sans-serif'


def plain(text: Text) -> str:
    """Text that Plotly shows as it was typed: neither as markup nor as a hover template."""
    return html.escape(str(text), quote=False).replace("%{", "&#37;{")


def bars(
    name: Text,
    x: Iterable[Any],
    y: Iterable[Any],
    *,
    colour: str | None = None,
    links: Iterable[str | None] = (),
    **extra: Any,
) -> Trace:
    """`colour` is a tone or a CSS colour; `links` holds the path that each bar leads to."""
    trace = _trace(name, x, y, links)
    return trace | {"type": "bar", "marker": _colour(colour)} | extra


def line(
    name: Text,
    x: Iterable[Any],
    y: Iterable[Any],
    *,
    colour: str | None = None,
    links: Iterable[str | None] = (),
    **extra: Any,
) -> Trace:
    """A missing value breaks the line."""
    stroke = _colour(colour) | {"width": 1.8}
    return _trace(name, x, y, links) | {"type": "scatter", "mode": "lines", "line": stroke} | extra


def points(
    name: Text,
    x: Iterable[Any],
    y: Iterable[Any],
    *,
    colour: str | None = None,
    links: Iterable[str | None] = (),
    **extra: Any,
) -> Trace:
    style = {"type": "scatter", "mode": "markers", "marker": _colour(colour) | {"size": 8}}
    return _trace(name, x, y, links) | style | extra


def band(low: float, high: float, label: Text = "", tone: str = "good") -> Shape:
    """Shades a range of values across the whole chart."""
    return _shade(label, tone) | {"xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": high}


def span(start: Any, end: Any, label: Text = "", tone: str = "warn") -> Shape:
    """Shades a stretch of time from top to bottom."""
    return _shade(label, tone) | {"yref": "paper", "y0": 0, "y1": 1, "x0": start, "x1": end}


def threshold(value: float, label: Text = "", tone: str = "bad") -> Shape:
    stroke = {"color": TONES[tone], "width": 1.2, "dash": "dash"}
    return band(value, value, label, tone) | {"type": "line", "line": stroke, "layer": "above"}


def figure(
    *traces: Trace,
    unit: str = "",
    stacked: bool = False,
    height: int = 300,
    shapes: Iterable[Shape] = (),
    **layout: Any,
) -> Figure:
    """Other keywords go into Plotly's layout; `xaxis` and `yaxis` add to ours."""
    axis = {"automargin": True, "linecolor": "#c3cac9", "zerolinecolor": "#c3cac9"}
    title = {"text": plain(unit_text(unit)), "standoff": 8}
    values = {"title": title, "gridcolor": "#ebedea", "tickformat": ",~f", "hoverformat": ",.6~r"}
    ours = {
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 10, "b": 8},
        "font": {"family": FONT, "size": 12, "color": "#556367"},
        "colorway": PALETTE,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "barmode": "relative" if stacked else "group",
        "bargap": 0.3,
        "hoverlabel": {"bgcolor": "#fff", "font": {"color": "#1a2528"}, "namelength": -1},
        "showlegend": len(traces) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "xaxis": axis | {"showgrid": False} | layout.pop("xaxis", {}),
        "yaxis": axis | values | layout.pop("yaxis", {}),
        "shapes": list(shapes),
    }
    return {"data": list(traces), "layout": ours | layout}


def jsonable(value: Any) -> Any:
    """NaN becomes a gap. Plotly knows no time zones, so times are given in the active one."""
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, datetime):
        return (timezone.make_naive(value) if value.tzinfo else value).isoformat(" ")
    if isinstance(value, date | Promise):
        return str(value)
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return jsonable(value.tolist())
    return [jsonable(item) for item in value]


def _trace(name: Text, x: Iterable[Any], y: Iterable[Any], links: Iterable[str | None]) -> Trace:
    return {"name": plain(name), "x": _axis(x), "y": _axis(y), "customdata": list(links)}


def _axis(values: Iterable[Any]) -> list[Any]:
    return [plain(value) if isinstance(value, str | Promise) else value for value in values]


def _colour(colour: str | None) -> dict[str, Any]:
    return {"color": TONES.get(colour, colour)} if colour else {}


def _shade(label: Text, tone: str) -> Shape:
    return {
        "type": "rect",
        "layer": "below",
        "fillcolor": TONES[tone] + "26",
        "line": {"width": 0},
        "label": {"text": plain(label), "textposition": "top left", "font": {"size": 11}},
    }
