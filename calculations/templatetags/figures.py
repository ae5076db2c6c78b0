from datetime import datetime

from django import template
from django.utils.html import format_html

from calculations.models.runs import Run
from calculations.services.presentation import Cell
from monitoring.instants import from_ms
from monitoring.models.deliveries import Delivery
from projects import formatting
from projects.methodologies import Methodology

register = template.Library()
register.filter(from_ms)


@register.filter
def as_effect(reductions_t: float, methodology: Methodology) -> float:
    """The engine counts metered emissions as negative reductions."""
    return 0.0 - reductions_t if methodology.metered else reductions_t


@register.simple_tag
def traced(run: Run, cell: Cell, decimals: int | None = None) -> str:
    """A figure that links to how it was reached."""
    text = formatting.number(cell.value, decimals)
    if cell.value is None:
        return text
    return format_html('<a href="{}">{}</a>', run.trace_url(cell.figure, cell.span), text)


@register.simple_tag
def reading_link(run: Run, key: str, delivery: Delivery, start: datetime) -> str:
    """The name of what brought a raw reading, leading to its very line."""
    return format_html(
        '<a href="{}">{}</a>', delivery.reading_url(run.channel_ids[key], start), delivery
    )


@register.simple_tag
def trace_url(run: Run, figure: str, span: str = "") -> str:
    return run.trace_url(figure, span)
