"""The tags and filters that every template has without loading them."""

import json
import re
from datetime import datetime, tzinfo
from typing import Any

from django import template
from django.db.models import Model
from django.forms import BoundField
from django.utils.html import format_html
from django.utils.safestring import SafeString

from projects import formatting, notation
from projects.charts import Figure, jsonable
from projects.icons import ICONS
from projects.methodologies.typeset import GREEK
from projects.notation import chemical, unit_text

register = template.Library()
register.filter(formatting.number)
register.filter(formatting.exact)
register.filter("unit", unit_text)
register.filter(chemical)
register.filter(formatting.day)
register.filter(formatting.day_span)


@register.simple_tag
def quantity(value: formatting.Number, unit: str, decimals: int | None = None) -> str:
    text = formatting.number(value, decimals)
    if text == notation.MISSING or isinstance(value, str):
        return text
    return format_html(
        '<span class="quantity">{} <span class="unit">{}</span></span>', text, unit_text(unit)
    )


register.filter(quantity)


@register.filter
def moment(value: datetime | None, zone: str | tzinfo | None = None) -> str:
    if not value:
        return notation.MISSING
    return format_html(
        '<time datetime="{}">{} <span class="zone">{}</span></time>',
        value.isoformat(timespec="seconds"),
        *formatting.moment_and_zone(value, zone),
    )


@register.filter
def symbol(name: str) -> SafeString:
    """MM_FL and MM[flare] with real subscripts."""
    stem, bracket, key = name.removesuffix("]").partition("[")
    letter, *indices = re.split("_+", stem) + ([key] if bracket else [])
    letter = GREEK.get(letter, letter)
    if not indices:
        return format_html('<var class="symbol">{}</var>', letter)
    subscript = chemical(",".join(indices))
    return format_html('<var class="symbol">{}<sub>{}</sub></var>', letter, subscript)


@register.simple_tag
def badge(text: str, tone: str = "neutral") -> SafeString:
    return format_html('<span class="badge {}">{}</span>', tone, text)


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html(
        '<svg class="icon" viewBox="0 0 24 24" fill="none" stroke="currentColor" stroke-width="1.8"'
        ' stroke-linecap="round" stroke-linejoin="round" aria-hidden="true"><path d="{}"/></svg>',
        ICONS[name],
    )


@register.inclusion_tag("components/chart.html")
def chart(figure: Figure, label: str = "") -> dict[str, Any]:
    return {
        "figure": json.dumps(jsonable(figure), separators=(",", ":")),
        "height": figure["layout"].get("height", 300),
        "label": label,
    }


@register.filter
def is_half_width(field: BoundField) -> bool:
    """A form names in `half_width` the fields that share a line."""
    return field.name in getattr(field.form, "half_width", ())


@register.filter
def record_type(record: Model) -> str:
    return record._meta.label_lower
