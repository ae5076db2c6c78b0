"""The words by which files label their rows and columns, in the languages that plants use."""

import re
import unicodedata


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def label_words(label: str) -> str:
    """`DATE_FROM`, `DateFrom` and `Date (from):` all become `date from`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    return " ".join(re.findall(r"[^\W_]+", name_key(spaced)))


class Vocabulary:
    """Alternatives separated by spaces, each a regular expression; `_` is an optional space."""

    def __init__(self, alternatives: str) -> None:
        pattern = "|".join(alternatives.split()).replace("_", " ?")
        self._pattern = re.compile(rf"\b(?:{pattern})\b")

    def names(self, label: str) -> bool:
        return bool(self._pattern.fullmatch(label_words(without_unit(label))))

    def occurs_in(self, label: str) -> bool:
        return bool(self._pattern.search(label_words(label)))


TIME = Vocabulary(
    r"""date_time time_stamps? dates? times? time_string ts epoch unix(?:_time)? period day month
    year datum(?:_uhrzeit|_zeit)? zeit(?:stempel|punkt|raum)? uhrzeit jahr monat fecha(?:_hora)?
    data(?:_hora)? hora heure horodat\w+ tijd czas tid дата(?:_время)? время час год рік месяц
    период 时间 日期 日期时间 時間 日時 年份"""
)
START = Vocabulary(
    r"from start\w* begin\w* von ab d[ée]but desde in[ií]cio van od с від начало 开始\w*"
)
END = Vocabulary(
    r"to end(?:e|ing|time|date)? until stop bis fin fim hasta tot do по до конец 结束\w*"
)
TIME_PARTS = {
    "year": Vocabulary("year yr yyyy yy jahr ann[ée]e año ano anno rok год рік 年 年份"),
    "month": Vocabulary("month mon mo mm monat mois mes mês mese месяц місяць 月 月份"),
    "day": Vocabulary("day dy dd tag jour d[ií]a giorno день число 日"),
    "day_of_year": Vocabulary("doy day_of_year julian(?:_day)? jday"),
    "hour": Vocabulary(
        """hour hr hh he hour_(?:ending|beginning) hhmm hr_mn stunde heure hora ora time zeit
        uhrzeit час время година 时 小时 时间"""
    ),
    "minute": Vocabulary("minute min mi mn mm minuto минута хвилина 分 分钟"),
    "second": Vocabulary("second sec ss sekunde seconde segundo секунда 秒"),
}
ZONE = Vocabulary("tz(?:_cd)? time_zone zone (?:utc_|tz_)?offset zeitzone")
TAG = Vocabulary(
    r"""(?:tag|var|variable|point|signal|channel|sensor|item|parameter|metric|series|meter|device)
    (?:tag|var|variable|point|signal|channel|sensor|item|parameter|metric|series|meter|device)_(?:name|id|no|path)
    name field messstelle messpunkt datenpunkt kanal obis(?:_code)? тег параметр сигнал канал
    位号 (?:测点|变量|标签)(?!状态|质量|品质)\w*"""
)
NAMES_ROW = Vocabulary("tags? tag_names? names? channel_names? bezeichnung")
VALUE = Vocabulary(
    """(?:var|tag|num|numeric|real|float|measured)?_value val reading (?:mess)?wert valeur valore?
    waarde значение значення 值 数值"""
)
UNIT = Vocabulary(
    r"""(?:eng(?:ineering)?)?_units? unit_of_measure(?:ment)? uom (?:mass)?einheit unit[ée]
    unidade? ед_изм\w* единиц\w+(?:_измерения)? 单位"""
)
DESCRIPTION = Vocabulary(r"descr\w* desc beschreibung bezeichnung описание наименование 描述")
QUALITY = Vocabulary(r"quality\w* qualit[äé]t? status validity valid flags? качество статус 质量")
VALID_FLAG = Vocabulary("validity valid is_valid")
REMARK = Vocabulary(
    r"""comments? remarks? notes? state mode alarms? events? message shift operator user weekday
    day wochentag bemerkung\w* kommentar schicht tariff? примечание комментарий смена 备注"""
)
STATISTIC = Vocabulary(
    """avg average mean min minimum max maximum smp sample tot total sum std inst tmx tmn wvc
    meas math count float double real int integer mittel(?:wert)? summe"""
)
SUMMARY = Vocabulary(
    r"""(?:sub|grand)?_totals? sum summary average avg mean min max minimum maximum count std\w*
    \w*summe gesamt\w* mittel\w* durchschnitt moyenne somme suma итого всего сумма среднее разом
    合计 总计 小计 平均\w* 最大\w* 最小\w*"""
)

_UNIT_ATOM = (
    r"[kmgµμhdc]?(?:wh?|varh?|vah?|j|pa|bar[ag]?|v|a|g|l|m|hz|cal|t|s|mol|ohm|btu)|[ns]?m\^?[23]|"
    r"k?scf[mhd]?|[ac]cf[mh]?|cf[mh]?|ft\^?3?|psi[ag]?|mmhg|mmh2o|atm|ppm?[vb]?|rpm|gpm|gal|lbs?|"
    r"therms?|mmbtu|hrs?|h|min|sec|d|day|hours?|tonnes?|tons?|volts?|amps?|percent|pct|vol|rh|"
    r"deg(?:rees?)?|deg[cfk]|celsius|[°º]?[cfk]|[°º%‰]|abs|1|[кмг]?(?:втч?|па|бар|кал|дж|в|а|г|л|т)|"
    r"н?м3|ч|час|°с"
)
_UNIT = re.compile(rf"(?:{_UNIT_ATOM})(?:(?:[ /*·.\-]+|(?<=%)|(?=%))(?:{_UNIT_ATOM})){{0,3}}\.?")
_BRACKETED = re.compile(r"\s*(?:\[([^\[\]]*)\]|[(（]([^()（）]*(?:\(\w+\))?)[)）])\s*$")


def unbracketed(text: str) -> str:
    """`[mbar]` becomes `mbar`, and `mbar(g)` stays whole."""
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text


def is_unit(text: str) -> bool:
    plain = re.sub(r" ?\((?:g|a|ü|abs)\)$", "", unbracketed(name_key(text)))
    return not text.isdigit() and bool(_UNIT.fullmatch(plain))


def unit_in(name: str) -> str:
    """The unit in `flow [m3/h]`, `flow (m3/h)` or `flow, m3/h`."""
    if found := _BRACKETED.search(name):
        square, round_ = found.groups()
        if square and not square.isdigit():
            return square.strip()
        return round_.strip() if round_ and is_unit(round_) else ""
    _, comma, tail = name.rpartition(",")
    return tail.strip() if comma and is_unit(tail) else ""


def without_unit(name: str) -> str:
    if not (unit := unit_in(name)):
        return name
    return (
        _BRACKETED.sub("", name)
        if _BRACKETED.search(name)
        else name[: name.rindex(unit)].rstrip(", ")
    )
