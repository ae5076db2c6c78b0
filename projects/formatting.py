"""Figures and dates as plain text, the same on screens, in charts and in documents."""

from datetime import date, datetime, tzinfo
from decimal import Decimal

from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from projects.notation import EXACT_DIGITS, MISSING, fixed, significant
from projects.time_zones import zone_info

SIGNIFICANT_DIGITS = 5

Number = float | Decimal | str | None


def number(value: Number, decimals: int | None = None) -> str:
    """With thousands separators. A missing value is a dash; a notation key stays as it is."""
    if value is None or isinstance(value, str):
        return value or MISSING
    return significant(value, SIGNIFICANT_DIGITS) if decimals is None else fixed(value, decimals)


def exact(value: Number) -> str:
    """Every digit that was entered, for parameters and raw readings."""
    if value is None or isinstance(value, str):
        return number(value)
    return significant(value, EXACT_DIGITS)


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
    local = timezone.localtime(value, zone_info(zone) if isinstance(zone, str) else zone)
    name = local.tzname() or ""
    return format_date(local, "j M Y, H:i"), f"UTC{name}" if name[:1] in "+-" else name


def moment(value: datetime | None, zone: str | tzinfo | None = None) -> str:
    return " ".join(moment_and_zone(value, zone)) if value else MISSING
