"""Day or month first: decided for the file as a whole, and never by habit."""

import re

from monitoring.readers.dates import ORDERS, Spelling, parse_date
from monitoring.readers.errors import AmbiguityError, ReadError
from monitoring.readers.settings import DateOrder

FIRST = {"DMY": "day first", "MDY": "month first", "YMD": "year first"}
_DECLARED: dict[DateOrder, str] = {
    "DMY": r"\b(dd?|tt|jj|дд)\W(mm?|мм)\W(yy|jj|aa|гг)",
    "MDY": r"\bmm?\Wdd?\Wyy",
    "YMD": r"\b(yy)+\W?mm?\W?dd?",
}


def declared_order(label: str) -> DateOrder | None:
    """The order in a heading such as `Date (dd/mm/yyyy)`."""
    return next((o for o, form in _DECLARED.items() if re.search(form, label.casefold())), None)


def decide_order(
    first_lines: dict[str, int], given: DateOrder | None, *, several_a_day: bool, heading: str = ""
) -> DateOrder | None:
    """`first_lines` holds each distinct date, in the order of the file, with its first line."""
    spellings = {t: s for t in first_lines if (s := parse_date(t)) and s.ordered and s.days}
    if not spellings:
        return given
    possible = [order for order in ORDERS if all(order in s.days for s in spellings.values())]
    if given in possible:
        return given
    if given or not possible:
        raise _contradiction(spellings, first_lines, given)
    if (declared := declared_order(heading)) in possible:
        return declared
    if several_a_day and len(spellings) > 1:
        possible = [o for o in possible if not _one_day_a_year(spellings, o)] or possible
    for text, spelling in spellings.items():
        if len({spelling.days[order] for order in possible}) > 1:
            raise _question(text, spelling, possible, first_lines[text])
    # 01/01/2020 reads alike either way, and says nothing about the source's next file.
    return possible[0] if len(possible) == 1 or "DMY" not in possible else None


def _one_day_a_year(spellings: dict[str, Spelling], order: DateOrder) -> bool:
    """No logger runs on just the same day of each year: the year is at the other end."""
    days = {spelling.days[order] for spelling in spellings.values()}
    years = sorted(day.year for day in days)
    one_each = years == list(range(years[0], years[0] + len(days)))
    return len(days) > 2 and (one_each or len(set(years)) > 25)


def _question(text: str, spelling: Spelling, possible: list[DateOrder], line: int) -> ReadError:
    days = {order: spelling.days[order] for order in possible}
    choices = {str(o): f"{FIRST[o]}: {day.day} {day:%B %Y}" for o, day in days.items()}
    question = f'The date "{text}" can be read in more than one order. Which is meant?'
    return AmbiguityError(question, option="date_order", choices=choices, line=line)


def _contradiction(
    spellings: dict[str, Spelling], first_lines: dict[str, int], given: DateOrder | None
) -> ReadError:
    order = given or max(ORDERS, key=lambda o: sum(o in s.days for s in spellings.values()))
    text = next(text for text, spelling in spellings.items() if order not in spelling.days)
    cure = "Correct the date order" if given else "Other dates in the file are; use one order"
    message = f'"{text}" is not a date with the {FIRST[str(order)]} ({order}). {cure}.'
    return ReadError(message, line=first_lines[text])
