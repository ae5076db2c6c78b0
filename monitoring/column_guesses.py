"""A guess at what each column of a file measures and where, for a person to confirm. No Django."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from monitoring.column_units import known_unit
from monitoring.readers import Column
from monitoring.readers.unit_spellings import read_unit
from monitoring.readers.words import Vocabulary, label_words, without_unit
from projects.methodologies import Methodology, UnitError
from projects.methodologies.declarations import Input

# What loggers write for the words of a methodology's labels.
_SYNONYMS = {
    "methane": Vocabulary("ch4 methan metan метан 甲烷 conc(?:entration)?"),
    "flow": Vocabulary("q f[iqt] fit volume durchfluss menge przepływ расход витрата 流量"),
    "pressure": Vocabulary("p p[it] press druck ciśnienie давление тиск 压力"),
    "temperature": Vocabulary("t t[eit] temp temperatura? температура 温度"),
    "flame": Vocabulary("flamme combustion chamber пламя пламени полум"),
    "electricity": Vocabulary("el elec electric(?:al)? power strom leistung мощность 电量"),
    "heat": Vocabulary("thermal wärme тепло 热量"),
    "flare": Vocabulary("fl fackel pochodnia факел 火炬"),
    "cogeneration": Vocabulary("chp engine genset motor bhkw cogen двигатель кгу 发动机"),
    "boiler": Vocabulary("boilers kessel kocioł кот[её]л 锅炉"),
}
_EMPTY_WORDS = {"a", "an", "at", "by", "for", "gas", "in", "of", "the", "to", "unit", "use", "used"}


class Place(NamedTuple):
    """An asset that the project has, or one that the page would create."""

    id: str
    kind: str
    name: str
    number: int  # among those of its kind, from 1
    key: str = ""  # none while it is new


class Guess(NamedTuple):
    input: str = ""
    place: str | None = None  # "" is the whole site, and None is for a person to say
    unit: str = ""  # only where the file states it
    reading: str = ""
    gauge: bool = False


def guesses_for(
    columns: Sequence[Column], methodology: Methodology, places: Sequence[Place]
) -> list[Guess]:
    named = [_place_named(column, methodology, places) for column in columns]
    known = {place for place in places if place.key} | set(filter(None, named))
    guesses: list[Guess] = []
    for column, place in zip(columns, named, strict=True):
        guess = _guess(column, methodology, place)
        if guess.input and guess.place is None:
            guess = guess._replace(place=_only_place(methodology, guess.input, known, places))
        is_repeat = guess.place is not None and guess[:2] in [each[:2] for each in guesses]
        guesses.append(Guess(unit=guess.unit) if is_repeat else guess)
    return guesses


def fitting_readings(methodology: Methodology, declared: Input, unit: str) -> list[str]:
    fitting = []
    for reading in declared.readings:
        try:
            methodology.input_for(declared.key, unit, reading)
        except UnitError:
            continue
        fitting.append(reading)
    return fitting


def likely_reading(column: Column, methodology: Methodology, declared: Input, unit: str) -> str:
    """Return "" where the unit does not tell."""
    if declared.kind == "level":
        return "level"
    fitting = fitting_readings(methodology, declared, unit) if unit else []
    if "counter" not in fitting:
        return fitting[0] if fitting else ""
    rises = np.diff(column.values[:1000])
    only_grows = len(rises) > 10 and (rises >= 0).mean() > 0.98 and (rises > 0).mean() > 0.1
    return "counter" if only_grows else "amount"


def _words(text: str) -> list[str]:
    words = label_words(text).split()
    words = [each for word in words for each in re.findall(r"ch4|\d+|\D+", word)]
    meant = (next((key for key in _SYNONYMS if _SYNONYMS[key].names(w)), w) for w in words)
    return [word for word in meant if word not in _EMPTY_WORDS]


def _header_words(column: Column) -> list[str]:
    return _words(f"{without_unit(column.name)} {column.description}")


def _place_named(column: Column, methodology: Methodology, places: Sequence[Place]) -> Place | None:
    header = _header_words(column)
    own: list[tuple[float, Place]] = [
        (len(words), place)
        for place in places
        for words in (_words(place.key), _words(place.name))
        if place.key and words and set(words) <= set(header)
    ]
    for at, word in enumerate(header):
        following = header[at + 1] if at + 1 < len(header) else ""
        number = int(following) if following.isdecimal() and len(following) < 3 else 1
        for place in places:
            if place.number == number and _words(place.kind) == [word]:
                own.append((1.5 if number > 1 else 0.5, place))  # just below an asset's own name
    return max(own, key=lambda pair: pair[0])[1] if own else None


def _guess(column: Column, methodology: Methodology, place: Place | None) -> Guess:
    unit = "" if column.unit_is_shared else known_unit(column.unit)
    header = set(_header_words(column))
    scores = {}
    for key, declared in methodology.inputs.items():
        kinds = methodology.kinds_of(key)
        if declared.variant_of or declared.per_pollutant or not len(column):
            continue
        if (place and kinds and place.kind not in kinds) or (
            unit and not fitting_readings(methodology, declared, unit)
        ):
            continue
        of_key, of_label = set(_words(key)), set(_words(declared.label))
        scores[key] = len(header & (of_key | of_label)) - 0.1 * len(of_key - header)
    best = max(scores, key=scores.__getitem__, default="")
    # A unit such as Nm3/h can tell by itself. One such as % or °C may be of anything.
    unit_tells = unit and len(scores) == 1 and methodology.inputs[best].kind == "amount"
    if not best or (scores[best] <= 0 and not unit_tells):
        return Guess(unit=unit)
    stated = read_unit(column.unit) if unit else None
    return Guess(
        best,
        place.id if place and methodology.kinds_of(best) else None,
        unit,
        likely_reading(column, methodology, methodology.inputs[best], unit),
        gauge=bool(stated and stated.pressure == "gauge"),
    )


def _only_place(
    methodology: Methodology, key: str, known: set[Place], places: Sequence[Place]
) -> str | None:
    kinds = methodology.kinds_of(key)
    if not kinds or methodology.inputs[key].shareable:
        return ""
    fitting = [place for place in known if place.kind in kinds]
    if not fitting and len(kinds) == 1:
        fitting = [place for place in places if place.kind in kinds][:1]
    return fitting[0].id if len(fitting) == 1 else None
