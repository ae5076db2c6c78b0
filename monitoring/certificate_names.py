"""Which calibration a certificate is for, going by its file's name. No Django."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import PurePath
from typing import NamedTuple

_DATE = re.compile(r"(?<!\d)(?:(?:19|20)\d\d\D?\d\d\D?\d\d|\d\d\D\d\d\D(?:19|20)\d\d)(?!\d)")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_SHORTEST_NUMBER = 4  # a shorter one, such as 17, may be part of a tag or a date


class Candidate(NamedTuple):
    id: int
    tag: str
    serial_number: str
    day: date
    certificate_number: str
    file_name: str = ""  # as the spreadsheet gives it


def matching(file_name: str, candidates: Sequence[Candidate]) -> list[Candidate]:
    """Return the calibrations that the name clearly means. One paper may cover several."""
    stem = PurePath(file_name).stem
    spellings = file_name.casefold(), stem.casefold()
    if named := [each for each in candidates if each.file_name.casefold() in spellings]:
        return named
    name = _words(stem)
    by_number = {
        each: number
        for each in candidates
        if (number := _words(each.certificate_number)) == name
        or (len(each.certificate_number) >= _SHORTEST_NUMBER and _holds(name, number))
    }
    if numbered := _longest(by_number):
        return numbered
    by_meter = {
        each: words
        for each in candidates
        for words in (_words(each.serial_number), _words(each.tag))
        if _holds(_words(_DATE.sub(" ", stem)), words) or words == name
    }
    found = _longest(by_meter)
    if day := _DATE.search(stem):
        digits = re.sub(r"\D", "", day[0])
        found = [each for each in found if digits in (f"{each.day:%Y%m%d}", f"{each.day:%d%m%Y}")]
    elif found and (years := _YEAR.findall(name.replace(by_meter[found[0]], "", 1))):
        found = [each for each in found if str(each.day.year) in years]
    return found if len(found) == 1 else []


def _words(text: str) -> str:
    """FT-101, ft_101 and FT101 all become "ft 101"."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", text.casefold()))


def _holds(name: str, words: str) -> bool:
    return bool(words) and f" {words} " in f" {name} "


def _longest(found: dict[Candidate, str]) -> list[Candidate]:
    """A name that holds FT-1-B also holds FT-1, and means the first."""
    longest = max(found.values(), key=len, default="")
    if not longest or not all(_holds(longest, words) for words in found.values()):
        return []
    return [each for each, words in found.items() if words == longest]
