"""The charts of a run's pages. Each bar and point leads to its trace."""

from typing import Any

from django.utils.translation import gettext as _

from calculations.models.runs import Run
from calculations.services.inventory import Estimate, Implied
from calculations.services.metered import MeteredYear
from calculations.services.presentation import Presentation
from projects import charts
from projects.charts import TONES, Figure


def claim_chart(shown: Presentation) -> Figure:
    bars = [
        charts.bars(label, shown.month_names, shown.monthly(figure), links=_links(shown, figure))
        for label, figure in shown.claim_series.items()
    ]
    others = [
        charts.points(
            each.label,
            shown.month_names,
            shown.monthly(each.symbol),
            links=_links(shown, each.symbol),
            marker={"symbol": "line-ew-open", "size": 16, "color": colour, "line": {"width": 2}},
        )
        for each, colour in zip(shown.headline[:2], ("#1a2528", TONES["bad"]), strict=False)
        if each.symbol != shown.methodology.claim
    ]
    return charts.figure(
        *bars, *others, unit="t CO2e", stacked=True, height=330, xaxis={"type": "category"}
    )


def sources_chart(year: MeteredYear) -> charts.Figure:
    bars = charts.bars(
        year.year,
        [source.name for source in year.sources],
        [source.emissions.value for source in year.sources],
        links=[year.run.trace_url(source.emissions.figure, year.year) for source in year.sources],
    )
    return charts.figure(bars, unit=year.unit, height=260, xaxis={"type": "category"})


def losses_chart(shown: Presentation) -> Figure | None:
    bars = [
        charts.bars(loss.label, shown.month_names, loss.months.values())
        for loss in shown.results.losses
    ]
    layout: dict[str, Any] = {
        "showlegend": True,
        "colorway": ["#b5573a", "#e8940f", "#8a5a9e", "#3f7fa6", "#7a8288"],
        "xaxis": {"type": "category"},
    }
    return charts.figure(*bars, unit="t CO2e", stacked=True, height=260, **layout) if bars else None


def ratios_chart(shown: Presentation) -> Figure | None:
    if not (bands := shown.methodology.features.ratio_bands):
        return None
    lines = [
        charts.line(
            shown.methodology.equations[symbol].label,
            shown.month_names,
            shown.monthly(symbol),
            links=_links(shown, symbol),
            mode="lines+markers",
        )
        for symbol in bands.symbols
    ]
    shapes = [
        charts.band(bands.low_percent, bands.high_percent),
        *map(charts.threshold, (bands.low_percent, bands.high_percent)),
    ]
    return charts.figure(*lines, unit="%", shapes=shapes, xaxis={"type": "category"})


def series_chart(estimates: list[Estimate], unit: str) -> Figure:
    known = [each for each in estimates if isinstance(each.value, float)]

    def distance(value: Any, limit: Any) -> float | None:
        return abs(limit - value) if isinstance(limit, float) else None

    limits = {
        "type": "data",
        "array": [distance(each.value, each.high) for each in known],
        "arrayminus": [distance(each.value, each.low) for each in known],
        "color": "#1a2528",
        "thickness": 1,
        "visible": any(isinstance(each.low, float) for each in known),
    }
    links = [each.run.trace_url(each.figure, each.year) for each in known]
    bars = charts.bars(
        _("Emissions"),
        [e.year for e in known],
        [e.value for e in known],
        links=links,
        error_y=limits,
    )
    return charts.figure(bars, unit=unit, xaxis={"type": "category"})


def implied_chart(run: Run, implied: list[Implied]) -> Figure | None:
    """As a share of the default factor, so that pollutants of any size fit one axis."""
    rows: list[Any] = [each for each in implied if isinstance(each.default, float) and each.default]
    if not rows:
        return None
    names = [f"{each.pollutant} {each.year}" for each in rows]
    limits = charts.bars(
        _("95 % limits"),
        names,
        [100 * (each.high - each.low) / each.default for each in rows],
        colour="#bfe0cb",
        base=[100 * each.low / each.default for each in rows],
        hoverinfo="skip",
    )
    factors = charts.points(
        _("Implied factor"),
        names,
        [100 * each.factor / each.default for each in rows],
        links=[run.trace_url(each.figure, each.year) for each in rows],
        marker={"size": 11, "color": [TONES["bad" if e.is_outlier else "accent"] for e in rows]},
    )
    return charts.figure(limits, factors, unit=_("% of the default factor"))


def _links(shown: Presentation, figure: str) -> list[str]:
    return [shown.run.trace_url(figure, month) for month in shown.results.months]
