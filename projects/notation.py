"""Numbers and units as people write them. No Django, so the engine's messages read alike."""

import math
import re
from decimal import Decimal

MISSING = "–"
# Fewer than a float holds, so that 0.1 + 0.2 is shown as 0.3.
EXACT_DIGITS = 14

_SUBSCRIPTS = str.maketrans("234", "₂₃₄")
_UNIT_SPELLINGS = {"m3": "m³", "m2": "m²", "degC": "°C", "degF": "°F", "percent": "%", "*": "·"}
_SPELT_PLAINLY = re.compile("|".join(map(re.escape, _UNIT_SPELLINGS)))


def fixed(value: float | Decimal, decimals: int) -> str:
    """With thousands separators and a true minus sign."""
    return f"{value:z,.{decimals}f}".replace("-", "−") if math.isfinite(value) else MISSING


def significant(value: float | Decimal, digits: int = 7) -> str:
    """Keeps every whole digit, and never writes an exponent."""
    magnitude = math.floor(math.log10(math.fabs(value))) if value and math.isfinite(value) else 0
    text = fixed(value, max(0, digits - 1 - magnitude))
    return text.rstrip("0").rstrip(".") if "." in text else text


def quantity(value: float, unit: str, digits: int = 7) -> str:
    return f"{significant(value, digits)} {unit_text(unit)}".strip()


def chemical(text: str) -> str:
    """CO2e as CO₂e, and likewise for the other gases that the methodologies name."""
    return re.sub(r"CO2|CH4|NH3|N2O|SO2", lambda gas: gas[0].translate(_SUBSCRIPTS), text)


def unit_text(unit: str | None) -> str:
    """Nm3/h as Nm³/h, degC as °C. A pure number has no unit to show."""
    if not unit or unit in ("1", "dimensionless"):
        return ""
    return chemical(_SPELT_PLAINLY.sub(lambda plain: _UNIT_SPELLINGS[plain[0]], unit))
