"""Charts and equations as SVG images: SVG written into the page floods WeasyPrint's log."""

import io
import itertools
from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from projects import formatting
from projects.charts import PALETTE
from projects.methodologies.line_breaks import in_lines
from projects.notation import unit_text

PAGE_WIDTH_IN = 6.7
LETTERS_ON_A_LINE = 105


def svg_address(svg: str) -> str:
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def equation_images(mathml: str) -> list[str]:
    """One for each of its lines."""
    return [_line_image(line) for line in in_lines(mathml, LETTERS_ON_A_LINE)] if mathml else []


@lru_cache(maxsize=512)
def _line_image(mathml: str) -> str:
    from ziamath.config import config  # loads its font on import
    from ziamath.zmath import Math

    config.svg2 = False
    return svg_address(Math(mathml, size=12).svg())


class Chart(NamedTuple):
    """The legend is set by the page, whose fonts cover every script."""

    image: str
    legend: list[tuple[str, str]]


def bar_chart(
    labels: Sequence[str], series: Mapping[str, Sequence[float | None]], unit: str
) -> Chart:
    axes = _axes(labels, unit)
    above, below = np.zeros(len(labels)), np.zeros(len(labels))
    legend = list(zip(series, itertools.cycle(PALETTE)))
    for name, colour in legend:
        values = np.nan_to_num(np.array(series[name], float))
        axes.bar(
            range(len(labels)),
            values,
            0.65,
            bottom=np.where(values < 0, below, above),
            color=colour,
        )
        above, below = above + values.clip(min=0), below + values.clip(max=0)
    return Chart(_image(axes), legend)


def band_chart(
    labels: Sequence[str], series: Mapping[str, Sequence[float | None]], band: tuple[float, float]
) -> Chart:
    axes = _axes(labels, "%")
    axes.axhspan(*band, color="#e4f3e9", zorder=0)
    legend = list(zip(series, itertools.cycle(PALETTE)))
    for name, colour in legend:
        axes.plot(np.array(series[name], float), color=colour, marker="o", markersize=3)
    return Chart(_image(axes), legend)


def _axes(labels: Sequence[str], unit: str) -> Any:
    from matplotlib.figure import Figure  # slow to import

    axes = Figure(figsize=(PAGE_WIDTH_IN, 2.3), layout="constrained").add_subplot()
    every = -(-len(labels) // 13)
    axes.set_xticks(
        range(0, len(labels), every), [each.replace(" ", "\n") for each in labels[::every]]
    )
    margin = max(0.6, (6 - len(labels)) / 2)
    axes.set_xlim(-margin, len(labels) - 1 + margin)
    axes.set_ylabel(unit_text(unit), fontsize=7.5, parse_math=False)
    axes.yaxis.set_major_formatter(lambda value, _position: formatting.number(value))
    axes.tick_params(labelsize=7.5, length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.grid(axis="y", color="#dfe2df", linewidth=0.6)
    axes.set_axisbelow(True)
    return axes


def _image(axes: Any) -> str:
    svg = io.StringIO()
    axes.figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg_address(svg.getvalue())
