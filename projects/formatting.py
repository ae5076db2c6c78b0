"""Numbers, units and dates as plain text, the same on screens, in charts and in documents."""

import math
import re
from datetime import date, datetime, tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

MISSING = "–"
SIGNIFICANT_DIGITS = 5
# Fewer than a float holds, so that 0.1 + 0.2 is shown as 0.3.
EXACT_DIGITS = 14

Number = float | Decimal | str | None

_SUBSCRIPTS = str.maketrans("234", "₂₃₄")
_UNIT_SPELLINGS = {"m3": "m³", "m2": "m²", "degC": "°C", "degF": "°F", "percent": "%"}


def number(value: Number, decimals: int | None = None) -> str:
    """With thousands separators. A missing value is a dash; a notation key stays as it is."""
    if value is None or isinstance(value, str):
        return value or MISSING
    if not math.isfinite(value):
        return MISSING
    if decimals is None:
        return _significant(value, SIGNIFICANT_DIGITS)
    return f"{value:z,.{decimals}f}".replace("-", "−")


def exact(value: Number) -> str:
    """Every digit that was entered, for parameters and raw readings."""
    if value is None or isinstance(value, str) or not math.isfinite(value):
        return number(value)
    return _significant(value, EXACT_DIGITS)


def _significant(value: float | Decimal, digits: int) -> str:
    magnitude = math.floor(math.log10(abs(float(value)))) if value else 0
    text = number(value, max(0, digits - 1 - magnitude))
    return text.rstrip("0").rstrip(".") if "." in text else text


def chemical(text: str) -> str:
    """CO2e as CO₂e, and likewise for the other gases that the methodologies name."""
    return re.sub(r"CO2|CH4|NH3|N2O|SO2", lambda gas: gas[0].translate(_SUBSCRIPTS), text)


def unit(text: str | None) -> str:
    """Nm3/h as Nm³/h, degC as °C. A pure number has no unit to show."""
    if not text or text in ("1", "dimensionless"):
        return ""
    return chemical(re.sub("|".join(_UNIT_SPELLINGS), lambda m: _UNIT_SPELLINGS[m[0]], text))


def day(value: date | None) -> str:
    if isinstance(value, datetime):
        value = timezone.localdate(value)
    return format_date(value, "j M Y") if value else MISSING


def day_span(first: date | None, last: date | None) -> str:
    """Both days are included, and either end may be open."""
    if first and last:
        if first == last:
            return day(first)
        start = format_date(first, "j M") if first.year == last.year else day(first)
        return f"{start} – {day(last)}"
    if first:
        return _("from %(day)s") % {"day": day(first)}
    return _("until %(day)s") % {"day": day(last)} if last else _("always")


def moment_and_zone(value: datetime, zone: str | tzinfo | None = None) -> tuple[str, str]:
    """The local time and its zone's short name; by default in the active time zone."""
    local = timezone.localtime(value, ZoneInfo(zone) if isinstance(zone, str) else zone)
    name = local.tzname() or ""
    return format_date(local, "j M Y, H:i"), f"UTC{name}" if name[:1] in "+-" else name


def moment(value: datetime | None, zone: str | tzinfo | None = None) -> str:
    return " ".join(moment_and_zone(value, zone)) if value else MISSING
