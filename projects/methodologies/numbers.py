"""Numbers as people read them."""

import math

from projects.methodologies import units


def number(value: float, digits: int = 7) -> str:
    """To so many significant digits, with thousands separators and every whole digit kept."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "–"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 15)
    text = f"{value:,.{decimals}f}".replace("-", "−")
    return text.rstrip("0").rstrip(".") if decimals else text


def quantity(value: float, unit: str, digits: int = 7) -> str:
    return f"{number(value, digits)} {units.display(unit)}".strip()
