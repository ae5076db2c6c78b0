"""Finds the unit that a column's or tag's name states, without taking a tag's letters for one.

What is found is returned as the file spells it. It need not be a unit that can be converted.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from monitoring.readers import words
from monitoring.readers.unit_spellings import Kind, Unit, read_unit
from monitoring.readers.words import Vocabulary, label_words

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}|【([^【】]*)】")
_IN = re.compile(r"(?i)^(?:in|en|em|в|у|w|units?:?|einheit:?|单位:?) (?=\S)|^单位:")
_NO_UNIT = Vocabulary(r"n_a none null nan no_units? unitless ts rn raw bool(?:ean)? on_off in_out")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|\S")
_CHINESE = re.compile(r"[\u3400-\u9fff]")
_CAMEL_CASE = re.compile(
    r"(?<=[a-z])(?=[A-Z]|k[WP])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Z])(?=k[WP])"
)
_MOST_PIECES = 10
_CONDITION = re.compile(r"(?i)(?:\b(?:at|bei|при|to|ref)|[@<>=≥≤])[ _]*-?[\d.,]+[ _]*$")
_RATING = re.compile(r"(?:^|[\W_])(?:\d+|(?:\d{3,}|\d+[.,]\d+)[ _])$")
_SCALE = re.compile(
    r"(?i)(?<![^\W_])(?:[x×*] ?(?:10+|0[.,]0*1)|тыс|тис|tys|tsd|млн|mln|mio|thousands?|millions?)"
    r"(?![^\W_])|[万亿]"
)
# These letters are as often a phase, a line, a motor or a statistic. They are a unit only at the
# end of a name that says what is measured.
_DOUBTFUL = re.compile(
    r"[^%‰]|[^\W\d]?pa|па|bar|бар|atm|o[cfkr]|gr.?[cfkr]|kt|кт|mt|ml|mg|[kn]l|lt?r|a?cf|[ch]cf|tcm|"
    r"smc|gal|tons?|toe|tce|[kmt]j|kgs|therm|va.?r?.?h?|b?hp|proc|perc|lfl|dth|in.?c[ae]|mm.?c[ae]|c°|f°"
)
_LIKE_TAGS = ("M3", "М3", "AM3", "BM3", "MM3", "KM3", "WH")
_NEVER_AN_ASSET = ("kw", "mw", "kwh", "mwh", "gwh", "квт", "мвт", "ppm", "scf", "kpa", "lel")
_ALWAYS = ("kpa", "hpa", "mpa", "mj", "tj", "kj")
_SAYS: dict[Kind, Vocabulary] = {
    "heat": Vocabulary(r"\w*temp\w* tmp t t[tei]\d* flame \w*темп\w* \w*温度?\w* air_t"),
    "pressure": Vocabulary(
        r"\w*press\w* pres\w* p p[ti]\d* dp vac\w* \w*druck давл\w* тиск \w*压\w*"
    ),
    "power": Vocabulary(r"power pwr p load demand \w*leistung мощн\w* потужн\w* moc \w*功率\w*"),
    "energy": Vocabulary(r"\w*energ\w* heat wärme\w* gas энерг\w* енерг\w*"),
    "mass": Vocabulary(
        r"mass\w* weight coal coke lng steam diesel fuel oil \w*масса уголь кокс \w*产量"
    ),
    "volume": Vocabulary(
        r"\w*flow\w* vol\w* \w*gas\w* ch4 methane q consumption diesel fuel water \w*verbrauch "
        r"\w*menge durchfluss расход объ[её]м витрата газ\w* \w*流量"
    ),
    "time": Vocabulary(
        r"run(?:ning|time)? operating operation duration uptime \w*laufzeit betrieb\w* dauer "
        r"наработка работы \w*运行\w*"
    ),
    "share": Vocabulary(r"ch4 methane o2 co2 conc\w*"),
}


class _Found(NamedTuple):
    start: int
    end: int
    unit: Unit


def unit_in_name(name: str, others: Sequence[str] = ()) -> str:
    """`others` are the names of the file's columns, which tell `Temp_F` from a sixth sensor."""
    name = unicodedata.normalize("NFKC", name)
    brackets = list(_BRACKETS.finditer(name))
    in_brackets = [text for each in brackets if (text := _bracketed_unit(each, name))]
    known = [text for text in in_brackets if read_unit(text)]
    bare = _BRACKETS.sub(lambda each: each[0] if len(each[0]) == 3 else " ", name).strip()
    stated = next(reversed(known or in_brackets), "") or _unit_among_words(bare, others)
    if not stated:
        return ""
    # "CH4 LEL (%)" is no share of the gas, and "Gas, thousands (m3)" is not in m3.
    rest = name.replace(stated, " ")
    limit = re.search(r"\b(?:lel|ueg|нкпр)\b", label_words(rest))
    scale = _SCALE.search(rest)
    if limit:
        return f"{stated} {limit[0].upper()}"
    return f"{scale[0]} {stated}" if scale else stated


def without_bracketed_unit(name: str) -> str:
    """`flow (in тыс. м3)` and `flow, тыс. м3` both become `flow`."""
    name = unicodedata.normalize("NFKC", name)
    head, comma, tail = name.rpartition(",")
    if comma and read_unit(tail):
        return head
    return _BRACKETS.sub(lambda each: "" if _bracketed_unit(each, name) else each[0], name)


def unit_in_cell(text: str) -> str:
    """Return what a cell in a row or column of units states. Some state that there is none."""
    text = words.unbracketed(text.strip())
    text = text if read_unit(text) else _IN.sub("", text)
    says_nothing = not text.strip("-–—?. ") or _NO_UNIT.names(text)
    return "" if says_nothing or (words.STATISTIC.names(text) and text != "min") else text


def looks_like_unit(text: str) -> bool:
    """Whether a short text is a unit, or is built like one, as `furlongs/h` and `% full` are."""
    if read_unit(text) or words.is_unit(text):
        return True
    if len(text) > 30 or _NO_UNIT.names(text) or _CONDITION.search(re.sub(r"\D*$", "", text)):
        return bool(re.match(r"\S*[/3%]\S* (?:@|at|bei|при)", text))
    if re.fullmatch(r"[\d.,]+ ?\D{1,4}", text) and not re.match(r"(?:10+|0[.,]0*1)\D", text):
        return False  # a rating, a height or a step: "500 kW", "2 m", "15 min"
    if re.search(r"[%°‰]|/ ?(?:h|hr|min|s|sec|d|day|ч|год)$", text):
        return True
    return any(_is_certain(text, each) for each in _spelled_units(text))


def _bracketed_unit(found: re.Match[str], name: str) -> str:
    text = next(group for group in found.groups() if group is not None).strip()
    text = text if read_unit(text) else _IN.sub("", text)
    square, rest = found[0][0] == "[", name.replace(found[0], " ")
    if unit := read_unit(text):
        # "(A)" and "(F)" may be phases or lines, "(min)" a minimum, and "mbar(g)" is one unit.
        is_letter = len(text) == 1 and text.isalpha() and text not in "tlhCKW"
        if text.casefold() == "min" or (is_letter and not square):
            return text if _says(unit.kind, rest) or text in "VAm" else ""
        return text
    first, *more = re.split(r"[,;] ", text)
    if more and read_unit(first) and all(map(words.STATISTIC.names, more)):
        return first
    if looks_like_unit(text):
        return text
    return text if square and not name[found.end() :].strip() and _may_be_unit(text) else ""


def _may_be_unit(text: str) -> bool:
    """Square brackets at the end hold a unit, unless they hold a tag, an index or a name."""
    if text == "-":
        return True
    is_name = re.fullmatch(r"[A-ZА-Я]|[A-ZА-Я][a-zа-я]{3,}.*|.*\d.*|.*[ _].*", text)
    return bool(unit_in_cell(text)) and not is_name


def _unit_among_words(name: str, others: Sequence[str]) -> str:
    """Of several, the longest; of those, the last."""
    stated = [each for each in _spelled_units(name) if _is_stated(name, each, others)]
    if not stated:
        tail = name.rpartition(", ")[2] if ", " in name else ""
        return tail if re.search(r"[/%°]", tail) and looks_like_unit(tail) else ""
    start, end, _ = max(stated, key=lambda each: (each.end - each.start, each.start))
    # `m3/batch` and `kWh per tonne of coke` are more than the part that is known.
    if more := re.match(r"(?i) ?/ ?\S+|[ _]per[ _]\S+", name[end:]):
        end += more.end()
    return name[start:end].strip(" _.")


def _spelled_units(name: str) -> Iterator[_Found]:
    edges = sorted(_edges(name))
    for first, start in enumerate(edges):
        for end in edges[first + 1 : first + 1 + _MOST_PIECES]:
            text = name[start:end]
            if text == text.strip() and (unit := read_unit(text)):
                yield _Found(start, end, unit)


def _edges(name: str) -> set[int]:
    """The places at which a unit could start or end."""
    edges = {edge for each in _TOKEN.finditer(name) for edge in each.span()}
    edges |= {edge for each in _CHINESE.finditer(name) for edge in each.span()}
    return edges | {each.start() for each in _CAMEL_CASE.finditer(name)}


def _is_stated(name: str, found: _Found, others: Sequence[str]) -> bool:
    before, text, after = name[: found.start], name[found.start : found.end], name[found.end :]
    is_last = not label_words(after) or words.STATISTIC.names(after)
    if text.casefold().endswith("gas") or text in ("T", "L", "G") or before.endswith("/"):
        return False  # "Fuel_Gas_T" is a temperature, and "Plant/T/S" a path
    if text == "度" and not before.endswith(("电", "量", " ")):
        return False  # alone it is a kWh, but it also ends the words for temperature and share
    if re.match(r"\d|-\d", after) or _CONDITION.search(before):
        return False  # "MW100", "M30", "KW-12"; "flow at 20 °C"
    if _RATING.search(before) and not (is_last and before[-1] in " _"):
        return False  # "500kW", "Engine 500 kW gas"
    if text[0].isdigit() and re.search(r"(?:\b[A-Z]{2,4} |[\w.-])$", _CHINESE.sub(" ", before)):
        return False  # the number of "FT 1000 m3/h" belongs to the tag
    if re.search(r"(?i)[ _]min$", text) and f"{name[: found.end - 3]}max".casefold() in {
        other[: found.end].casefold() for other in others
    }:
        return False
    # Within a name, a few letters in one case may be short for an asset: "vah_Q", "LB_flow".
    is_short = len(text) <= 3 and text.isalpha() and (text.islower() or text.isupper())
    if is_short and not is_last and text.casefold() not in _NEVER_AN_ASSET:
        return _is_certain(name, found) and _says(found.unit.kind, name)
    if _is_certain(name, found):
        return True
    if found.unit.kind == "other":
        return is_last and len(text) > 1 and text.casefold() in ("hz", "rpm", "kv", "volts", "amps")
    after_comma = before.rstrip().endswith(",") and text.casefold() != "min"
    if not is_last or not (after_comma or _says(found.unit.kind, before)):
        return False
    return not _is_one_of_a_series(before, text, others)


def _is_certain(name: str, found: _Found) -> bool:
    """Whether the letters can hardly be anything but a unit."""
    text, unit = name[found.start : found.end], found.unit
    if "/" in text and unit.kind != "other":
        return True
    if unit.kind in ("time", "other") or text in _LIKE_TAGS:
        return False
    if unit.kind == "pressure" and unit.pressure and len(unit.core) > 2:
        return text.casefold() != "bara" or _says("pressure", name)
    has_multiplier = unit.plain.startswith("1e") and not text.casefold().startswith(unit.core)
    short_form = re.fullmatch(r"(?i)a?cf[mh]|tph|lp[mh]|gpm", text)
    return bool(has_multiplier or short_form or unit.core in _ALWAYS) or not _DOUBTFUL.fullmatch(
        unit.core
    )


def _says(kind: Kind, text: str) -> bool:
    return kind in _SAYS and _SAYS[kind].occurs_in(text)


def _is_one_of_a_series(stem: str, text: str, others: Sequence[str]) -> bool:
    """Whether other columns count on in that place: `Temp_E`, `Temp_F` or `Flow_M2`, `Flow_M3`."""
    if len(text) > 2:
        return False
    before = text[:-1] + chr(ord(text[-1]) - 1)
    return any(other.startswith(stem + before) and not read_unit(before) for other in others) or (
        stem + before in others
    )
