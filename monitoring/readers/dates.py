"""Dates as people spell them. A file has few distinct dates, so each is parsed once, here."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from monitoring.readers.settings import DateOrder

ORDERS: tuple[DateOrder, ...] = ("DMY", "MDY", "YMD")
_MONTHS = """
jan january januar jän jänner janv janvier ene enero janeiro gen gennaio januari янв январь января
feb february februar fév févr février febrero fev fevereiro febbraio februari \
фев февр февраль февраля
mar march mär märz mrz mars marzo março mrt maart мар март марта
apr april avr avril abr abril aprile апр апрель апреля
may mai mayo maio mag maggio mei май мая
jun june juni juin junio junho giu giugno июн июнь июня
jul july juli juil juillet julio julho lug luglio июл июль июля
aug august août aout ago agosto augustus авг август августа
sep sept september septembre septiembre set setembro settembre сен сент сентябрь сентября
oct october okt oktober octobre octubre out outubro ott ottobre окт октябрь октября
nov november novembre noviembre novembro ноя нояб ноябрь ноября
dec december dez dezember déc décembre dic diciembre dezembro dicembre дек декабрь декабря
"""
MONTH_NUMBERS = {
    name: number
    for number, names in enumerate(_MONTHS.strip().splitlines(), 1)
    for name in names.split()
}
_FILLER = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|mo|di|mi|do|fr|sa|so|mittwoch|"
    r"(mon|diens|donners|frei|sams|sonn)tag|st|nd|rd|th|of|de|at|um|uhr|t|m|г|года|[年月日년월일]"
)
_YEARS = range(1900, 2200)


@dataclass(frozen=True)
class Spelling:
    """What a date can mean: one day for each order in which it is a real date."""

    days: dict[DateOrder, date]
    months: int = 0  # 1, 3 or 12 where it names a whole month, quarter or year
    ordered: bool = False  # whether the order of its numbers matters at all

    def day(self, order: DateOrder | None) -> date | None:
        return self.days.get(order or "DMY")


@lru_cache(maxsize=20_000)
def parse_date(text: str) -> Spelling | None:
    """None if the text is not shaped like a date; no days if it is but no such day exists."""
    text = unicodedata.normalize("NFKC", text).casefold()
    if len(text) > 45 or re.search(r"[^\w\s.,/'#\"-]", text):
        return None
    if quarter := re.fullmatch(r"(\d{4})\W?q([1-4])|q([1-4])\W?(\d{4})", text):
        return _fixed(quarter[1] or quarter[4], 3 * int(quarter[2] or quarter[3]) - 2, 1, months=3)
    tokens = [t for t in re.findall(r"[0-9]+|[^\W\d_]+", text) if not _FILLER.fullmatch(t)]
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    words = [token for token in tokens if token not in numbers]
    if not words:
        return _from_numbers(numbers, text)
    if len(words) == 1 and words[0] in MONTH_NUMBERS:
        return _with_month_name(MONTH_NUMBERS[words[0]], numbers, tokens[0] == words[0])
    return None


def _from_numbers(numbers: list[str], text: str) -> Spelling | None:
    match [len(number) for number in numbers]:
        case [8] if int(numbers[0][:4]) in _YEARS:
            return _fixed(numbers[0][:4], int(numbers[0][4:6]), int(numbers[0][6:]))
        case [4] if int(numbers[0]) in _YEARS:
            return _fixed(numbers[0], 1, 1, months=12)
        case [4, 1 | 2] if "," not in text:
            return _fixed(numbers[0], int(numbers[1]), 1, months=1)
        case [1 | 2, 4] if "," not in text:
            return _fixed(numbers[1], int(numbers[0]), 1, months=1)
        case [4, 1 | 2, 1 | 2]:
            return _fixed(numbers[0], int(numbers[1]), int(numbers[2]))
        case [1 | 2, 1 | 2, 1 | 2 | 4]:
            a, b, c = numbers
            days = [_day(c, int(b), int(a)), _day(c, int(a), int(b)), None]
            if len(c) < 4:
                days[2] = _day(a, int(b), int(c))
            return Spelling({o: d for o, d in zip(ORDERS, days, strict=True) if d}, ordered=True)
    return None


def _with_month_name(month: int, numbers: list[str], month_first: bool) -> Spelling | None:
    match [len(number) for number in numbers]:
        case [4]:
            return _fixed(numbers[0], month, 1, months=1)
        case [2] if month_first:  # a spreadsheet's Jan-16
            return _fixed(numbers[0], month, 1, months=1)
        case [4, 1 | 2]:
            return _fixed(numbers[0], month, int(numbers[1]))
        case [1 | 2, 2 | 4]:
            spelling = _fixed(numbers[1], month, int(numbers[0]))
            year_first = len(numbers[1]) == 2 and _day(numbers[0], month, int(numbers[1]))
            if year_first and not month_first:  # 16-Jan-13 is day first unless someone says not
                spelling.days["YMD"] = year_first
            return spelling
    return None


def _fixed(year: str, month: int, day: int, months: int = 0) -> Spelling:
    found = _day(year, month, day)
    return Spelling(dict.fromkeys(ORDERS, found) if found else {}, months)


def _day(year: str, month: int, day: int) -> date | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 70 else 1900
    try:
        return date(number, month, day) if number in _YEARS else None
    except ValueError:
        return None
