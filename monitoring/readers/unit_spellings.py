"""Units as files spell them, and how Firedamp writes each: `тыс. м3/ч` is `1e3 m3/h`."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal["volume", "mass", "energy", "power", "pressure", "heat", "share", "time", "other"]


class Unit(NamedTuple):
    plain: str  # as Firedamp writes it; empty if it has no certain size, like `ton` or `%LEL`
    kind: Kind  # of what stands before any "per"; "heat" is temperature
    core: str = ""  # the file's letters for that part, in lower case
    pressure: Literal["", "gauge", "absolute"] = ""
    per: str = ""  # "month" or "year", which have no fixed length and are not part of `plain`


# Spellings are regular expressions in lower case, separated by spaces. `_` stands for any
# spaces, dots, dashes and the like, or none. A key that starts with "?" cannot be converted.
_CUBIC = r"(?:[mм]_3|cbm|cu_m|куб_м|м_куб|立方米?)"
_HOUR = r"(?:h|hrs?|hours?|ч|час|год|г|時|时|小时)"
_DEGREE = r"(?:[°˚o]|deg(?:rees?)?|grad|град|gr)"
_WATER = r"(?:h_2_[o0]|w_[cgs]|ca|ce|aq|water|вод_ст|в_ст)"
_UNITS: dict[Kind, dict[str, str]] = {
    "volume": {
        "Nm3": rf"[nн]_{_CUBIC} {_CUBIC}_(?:\(n\)|\(н\)|n|н|i_n|norm|н_у) mn3 ncm norm_{_CUBIC} "
        r"标方 标准?立方米?",
        "kNm3": "knm_3",
        "MNm3": "mnm_3",
        "m3": _CUBIC + r" cubic_met(?:er|re)s? kubikmeter bm3 am3 方",
        "1e3 m3": "dam_3 e3m3 tcm",
        "scf": "scf",
        "1e3 scf": "[km]scf",
        "1e6 scf": "mmscf",
        "ft3": "ft_3 a?cf cu_ft cubic_f(?:ee|oo)t",
        "L": "l lt?r lit(?:er|re)s? л 升",
        "NL": "nl",
        "kL": "kl",
        "?volume": rf"s_{_CUBIC} (?:std|ст)_{_CUBIC} {_CUBIC}_(?:\(s\)|std) [km]m3 mm?cf [ch]cf "
        r"m{0,2}scm smc gal(?:lons?)? bbl ml",
    },
    "mass": {
        "kg": "kgs? kilograms? кг 千克 公斤",
        "g": "g grams? г",
        "t": "t tonnes? tonnen metric_tons? т тн тонн[аы]? 吨",
        "kt": "kt кт",
        "lb": "lbs?",
        "?mass": "tons? mt klbs? mg",
    },
    "energy": {
        **{
            f"{prefix}Wh": rf"{latin}w_(?:h|hrs?) {cyrillic}вт_{_HOUR} {word}watt_hours? "
            rf"{chinese}瓦小?时"
            for prefix, latin, cyrillic, word, chinese in [
                ("", "", "", "", ""),
                ("k", "k", "к", "kilo", "千"),
                ("M", "m", "м", "mega", "兆"),
                ("G", "g", "г", "giga", "吉"),
            ]
        },
        "J": "j дж",
        "kJ": "kj кдж",
        "MJ": "mj мдж 兆焦",
        "GJ": "gj гдж 吉焦",
        "TJ": "tj тдж",
        "kcal": "kcal ккал",
        "Mcal": "mcal мкал",
        "Gcal": "gcal гкал",
        "Btu": "btu",
        "1e3 Btu": "kbtu",
        "MMBtu": "mmbtu dth dekatherms?",
        "1e5 Btu": "therms?",
        "?energy": "mbtu [km]?va_r?_h [км]?вар_ч toe tce т_у_т",
    },
    "power": {
        "W": "w watts? вт 瓦",
        "kW": "kw kilowatts? квт 千瓦",
        "MW": "mw megawatts? мвт 兆瓦",
        "?power": "[km]var? var? квар ква b?hp",
    },
    "pressure": {
        "Pa": "pa па 帕",
        "hPa": "hpa гпа 百帕",
        "kPa": "kpa кпа 千帕",
        "10 Pa": "dapa дапа",
        "MPa": "mpa мпа 兆帕",
        "bar": "bar бар",
        "mbar": "mbar millibars? мбар",
        "atm": "atm атм",
        "at": "kg[fs]?_/_cm_2 kgf?_cm_2 kp_/_cm_2 кгс?_/_см_2 кгс_см_2",
        "mmH2O": rf"(?:mm|мм)_{_WATER} kgf_/_m_2 кгс_/_м_2",
        "inH2O": rf'(?:in|inch(?:es)?|")_(?:of_)?{_WATER} iwc',
        "mmHg": "mm_hg torr мм_рт_ст",
        "25.4 mmHg": "in_hg",
        "psi": "psi",
    },
    "heat": {
        "degC": rf"{_DEGREE}_[cсц] [cс] c° (?:{_DEGREE}_)?celsius 摄氏度",
        "degF": rf"{_DEGREE}_f f f° (?:{_DEGREE}_)?fahrenheit 华氏度",
        "K": rf"(?:{_DEGREE}_)?(?:[kк]|kelvin)",
        "?heat": rf"{_DEGREE}_r",
    },
    "share": {
        "%": r"(?:(?:vol|об|mol|wt)_)?(?:%|pct|pcnt|perc|percent(?:age)?|prozent|proc)"
        r"(?:_\(?(?:vol|об|v_/_v|mol|wt)\)?)?",
        "ppm": "ppm_v?",
        "0.001 ppm": "ppb_v?",
        "0.1 %": "‰",
        "?share": r"(?:(?:%|pct|percent)_)?(?:lel|lfl|ueg|нкпрп?|нкмп|dgw) %_(?:lie|rh|r_f|fs)",
    },
    "time": {
        "h": "h hrs? hours? stunden ч час(?:ов|ы)? годин[и]? 小时",
        "min": "mins? minutes? minuten мин(?:ут)? хв 分钟",
        "s": "s secs? seconds? сек 秒",
    },
    "other": {"?other": "k?hz гц rpm об_/_мин [km]?v volts? ma a amps? кв mm cm m mph ohm"},
}
_MULTIPLIERS = {
    "1e3": r"тыс(?:яч)? тис(?:яч)? tys tsd thousands?(?:_of)? 1[ ,.']?000 10(?:\^|\*\*)?3 1?e3 千",
    "1e4": r"万 萬 10(?:\^|\*\*)?4",
    "1e6": r"млн mln mio millions?(?:_of)? 10(?:\^|\*\*)?6 1?e6 百万",
    "1e8": "亿",
}
_TIMES = {
    "h": "h hrs? hours? std u uur godz hod ч час год 小?时",
    "min": "min minute мин хв 分钟?",
    "s": "s secs? second с сек 秒",
    "d": "d day tag j jour сут(?:ки)? доб[ау] день 天 日",
    "month": "mo month monat мес(?:яц)? міс(?:яць)? 月",
    "year": "a y yr year jahr an рік rok 年",
}
_SHORT_FORMS = {
    r"([km]{0,2}s|a|)cf([hmd])": r"\1cf/\2",
    r"([lt])p([hmsd])": r"\1/\2",
    r"gp([hmd])": r"gal/\1",
    r"kgh": "kg/h",
    r"(n?)cm([hd])": r"\1m3/\2",
    r"(万?)度": r"\1kwh",
}
# It says of what, and not how much.
_OF_WHAT = (
    r"(?:_\(?(?:ch_4|co_2(?:_eq?)?|o_2|dry|wet|gas|lng)\)?|(?<=[whj])_\(?(?:el?|th|[ad]c)\)?)?"
)
_PRESSURE_MARKS = {"gauge": "g ü u gauge rel изб надл 表压", "absolute": "a abs absolute абс 绝压"}


def _either(*spellings: str) -> str:
    # A space inside square brackets is part of a spelling.
    each = [one for text in spellings for one in re.split(r" (?![^\[]*\])", text)]
    return "(?:" + "|".join(each).replace("_", r"[ _.·⋅∙•*×^-]{0,3}") + ")"


def _key_of(text: str, table: dict[str, str]) -> str:
    return next((key for key in table if re.fullmatch(_either(table[key]), text)), "")


_SPELLINGS = {key: text for named in _UNITS.values() for key, text in named.items()}
_KINDS = {key: kind for kind, named in _UNITS.items() for key in named}
_UNIT = re.compile(
    rf"(?:(?P<multiplier>{_either(*_MULTIPLIERS.values())}){_either('_')})?"
    rf"(?P<core>{_either(*_SPELLINGS.values())}){_either(_OF_WHAT)}"
    rf"(?:(?P<divider>\.? ?/ ?|{_either('_(?:per|pro|par|p|в|за|на)_', '_')})"
    rf"(?P<count>[0-9]{{1,2}})? ?(?P<time>{_either(*_TIMES.values())})(?:\^?[-−]1)?"
    rf"|(?: ?/ ?|[ _]per[ _])(?P<divisor>{_either(*_SPELLINGS.values())}))?{_either(_OF_WHAT)}"
    rf"(?:{_either('_')}\(?(?P<mark>{_either(*_PRESSURE_MARKS.values())})\.?\)?)?\.?"
)
_MILLI = re.compile(r"(?<![A-Za-z])(?:mW|mPa|mJ|мВт|мПа)")  # as likely a slip for mega


@lru_cache(maxsize=4096)
def read_unit(text: str) -> Unit | None:
    """Return the unit that the whole text spells, or None if it spells none."""
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    spelled = _written_out(text.casefold())
    unit = _pressure_with_mark(spelled) or _parsed(spelled)
    return unit._replace(plain="") if unit and _MILLI.search(text) else unit


def _written_out(text: str) -> str:
    for short, long in _SHORT_FORMS.items():
        if found := re.fullmatch(short, text):
            return re.sub("/m$", "/min", found.expand(long))
    return text


def _pressure_with_mark(text: str) -> Unit | None:
    """Tried first, because the `a` of `bara` and `bar a` does not mean "per year"."""
    found = re.fullmatch(r"(.+?)[ _-]?a", text)
    unit = _parsed(found[1]) if found else None
    return unit._replace(pressure="absolute") if unit and unit.kind == "pressure" else None


def _parsed(text: str) -> Unit | None:
    if len(text) > 40 or not (found := _UNIT.fullmatch(text)):
        return None
    key = _key_of(found["core"], _SPELLINGS)
    unit = Unit(key, _KINDS[key], found["core"])
    if found["mark"]:
        if unit.kind != "pressure":
            return None
        is_gauge = _key_of(found["mark"], _PRESSURE_MARKS) == "gauge"
        unit = unit._replace(pressure="gauge" if is_gauge else "absolute")
    if found["multiplier"]:
        if unit.kind not in ("volume", "mass", "energy", "power"):
            return None
        unit = unit._replace(plain=f"{_key_of(found['multiplier'], _MULTIPLIERS)} {unit.plain}")
    if found["divisor"]:
        unit = unit._replace(plain=f"{unit.plain}/({_key_of(found['divisor'], _SPELLINGS)})")
    if found["time"]:
        if not _may_be_per_time(unit, found["divider"]):
            return None
        unit = _per_time(unit, _key_of(found["time"], _TIMES), found["count"])
    return unit._replace(plain="") if "?" in unit.plain else unit


def _may_be_per_time(unit: Unit, divider: str) -> bool:
    """`m3h` and `kg_h` are flows, but `kW_min` is a minimum and `th` is no unit."""
    if "/" in divider or len(divider.strip(" _.-")) > 1:
        return True
    return unit.kind in ("volume", "mass") and bool(
        divider or len(unit.core) > 2 or "3" in unit.core
    )


def _per_time(unit: Unit, time: str, count: str | None) -> Unit:
    if time in ("month", "year"):
        return unit._replace(plain="?") if count else unit._replace(per=time)
    return unit._replace(
        plain=f"{unit.plain}/({count} {time})" if count else f"{unit.plain}/{time}"
    )
