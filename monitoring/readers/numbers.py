"""Numbers as files spell them. The marks are decided for a column as a whole."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from monitoring.arrays import Floats, Mask
from monitoring.readers.settings import DecimalMark
from monitoring.readers.words import is_unit

_MISSING_WORDS = (
    r"(?i)^(?:[-–—_.*?#/x ]+|[+-]?(?:nan|inf|infinity|1\.#\w+)|n\.? ?/?[acdv]\.?|k\. ?a\.?|nat|m|"
    r"null|\(null\)|none|nil|<na>|\\n|missing|empty|no ?(?:data|value)|not available|#[\w/]+[!?]?|"
    r"bad(?: input| data)?|err(?:or)?|fault|fail(?:ed|ure)?|invalid|offline|i/o timeout|comm fail|"
    r"[+-]?over|under|burnout|fehler|н/?д|нет(?: данных)?|ошибка|无|无数据|缺失)$"
)
_MISSING_CODES = [
    -999, -999.9, -999.99, -999.25, -6999, -7999, -9999, -9999.9, -9999.99, -9999.999, -32767,
    -32768, -99999, -99999.9, -99999.99, -999999, -9999999, -99999999, -999999999, 999999999,
]  # fmt: skip
_OVERFLOW = 1e30
# These could be true readings, so they count as codes only where they dwarf the rest.
_CEILINGS = [9999, 9999.9, 9999.99, 32767, 65535, 99999, 99999.9, 999999, 9999999, 99999999]
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_SUFFIX = r"[0-9] ?([^0-9\s.,'()+-][^\s]{0,9})$"


@dataclass(frozen=True)
class Numbers:
    """A column read with each decimal mark; NaN where a cell is no number with that mark."""

    with_point: Floats
    with_comma: Floats
    blank: Mask  # empty, or a word for "missing"
    unit: str = ""  # written after every value

    def read(self, mark: DecimalMark) -> Floats:
        return self.with_point if mark == "." else self.with_comma

    @property
    def numeric(self) -> Mask:
        return np.isfinite(self.with_point) | np.isfinite(self.with_comma)

    @property
    def doubtful(self) -> Mask:
        """Cells such as 1.234, which mean different numbers with the two marks."""
        return np.abs(self.with_point - self.with_comma) > 0

    def evident_mark(self) -> DecimalMark | None:
        point = int((np.isfinite(self.with_point) & np.isnan(self.with_comma)).sum())
        comma = int((np.isfinite(self.with_comma) & np.isnan(self.with_point)).sum())
        return None if point == comma == 0 else "." if point >= comma else ","


def parse_numbers(cells: pl.Series, exact: pl.Series | None = None) -> Numbers:
    """`exact` holds the cells that a workbook stores as numbers, whose text does not matter."""
    text = cells if exact is None else cells.set(exact.is_not_null(), None)
    with_point, with_comma, odd = _parse_plain(text)
    blank, unit = text.is_null().to_numpy(writable=True), ""
    if odd.any():
        rest = text.filter(pl.Series(odd))
        blank[odd] = rest.str.contains(_MISSING_WORDS).to_numpy()
        with_point[odd], with_comma[odd], unit = _parse_dressed(rest)
    if exact is not None:
        stored = exact.is_finite().fill_null(False).to_numpy()
        with_point[stored] = with_comma[stored] = exact.to_numpy()[stored]
        blank &= ~stored
    if np.array_equal(with_point, with_comma, equal_nan=True):
        with_comma = with_point
    return Numbers(_compact(with_point), _compact(with_comma), blank, unit)


def _compact(values: Floats) -> Floats:
    """Most columns hold no number with one of the marks, and that need take no memory."""
    return np.broadcast_to(np.nan, len(values)) if np.isnan(values).all() else values


def _floats(text: pl.Series) -> Floats:
    values = text.cast(pl.Float64, strict=False).to_numpy(writable=True)
    values[np.isinf(values)] = np.nan
    return values


def _parse_plain(text: pl.Series) -> tuple[Floats, Floats, Mask]:
    """The quick way, for cells with at most one mark; the mask holds those left over."""
    with_point = _floats(text)
    written = text.is_not_null().to_numpy()
    all_read = not (written & np.isnan(with_point)).any()
    pointed = text if all_read else text.str.replace(",", ".", literal=True)
    with_comma = with_point.copy() if all_read else _floats(pointed)
    odd = written & np.isnan(with_comma)
    mark_at = pointed.str.find(".", literal=True)
    three_decimals = (text.str.len_bytes() - mark_at == 4).arg_true()
    doubtful = three_decimals.filter(text[three_decimals].str.contains(_EITHER_WAY)).to_numpy()
    grouped = np.round(np.fmin(with_point[doubtful], with_comma[doubtful]) * 1000)
    has_point = mark_at.is_not_null() if all_read else text.str.contains(".", literal=True)
    with_comma[has_point.fill_null(False).to_numpy()] = np.nan
    for values in (with_point, with_comma):
        values[doubtful] = np.where(np.isnan(values[doubtful]), grouped, values[doubtful])
    return with_point, with_comma, odd


def _parse_dressed(text: pl.Series) -> tuple[Floats, Floats, str]:
    """Cells with thousands marks, an unusual minus sign or a unit."""
    suffixes = text.str.extract(_SUFFIX, 1).drop_nulls().unique().to_list()
    units = [suffix for suffix in suffixes[:50] if is_unit(suffix) and suffix not in "AaCcDdFfMm"]
    unit = units[0] if len(units) == 1 else ""
    text = text.str.strip_suffix(unit).str.normalize("NFKC").str.strip_chars(" '")
    text = text.str.replace_many(["−", "–", "’"], ["-", "-", "'"])
    text = text.str.replace(r"^\(([0-9].*)\)$|^([0-9].*)-$", "-${1}${2}")
    return _grouped(text, ".", ","), _grouped(text, ",", "."), unit


def _grouped(text: pl.Series, decimal: str, thousands: str) -> Floats:
    marks = f"[{thousands} ']"
    whole = (
        rf"[0-9]*|[1-9][0-9]{{0,2}}(?:{marks}[0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    )
    shaped = text.str.contains(rf"^[+-]?(?:{whole})(?:[{decimal}][0-9]*)?(?:[eE][+-]?[0-9]+)?$")
    values = _floats(text.str.replace_all(marks, "").str.replace(",", ".", literal=True))
    values[~shaped.to_numpy()] = np.nan
    return values


def missing_codes(values: Floats) -> Mask:
    coded: Mask = values >= _OVERFLOW
    far = np.flatnonzero((values <= -999) | (values >= max(_MISSING_CODES)))
    coded[far] |= values[far] <= -_OVERFLOW
    coded[far] |= np.isin(values[far], _MISSING_CODES)
    return coded


def overflow_codes(values: Floats) -> Mask:
    """Values such as 9999 or 65535 in a column that otherwise stays far below them."""
    at_ceiling = values >= _CEILINGS[0]
    at_ceiling[at_ceiling] = np.isin(values[at_ceiling], _CEILINGS)
    if not at_ceiling.any():
        return at_ceiling
    others = values[~at_ceiling & np.isfinite(values)]
    dwarfs: Mask = values > 5 * np.abs(others).max(initial=0)
    return at_ceiling & dwarfs & bool(others.any())
