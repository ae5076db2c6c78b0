"""Finds a table's columns of quality marks, whose values they mark, and how each mark counts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from monitoring.readers import mark_words
from monitoring.readers.mark_words import GENERAL, HEADINGS, SAYS_ESTIMATED, Heading, Scale
from monitoring.readers.settings import Counting, MarkColumn
from monitoring.readers.unit_names import unit_in_name
from monitoring.readers.words import REMARK, VALUE, Vocabulary, label_words, name_key

MOST_MARKS = 200  # different ones in a column; rarer ones beyond that count as unknown
_MOST_CODES = 24  # a column with more different numbers holds a measurement
_COUNTS_ROWS = Vocabulary(
    r"(?:rec(?:ord)?|row|seq(?:uence)?|scan|lfd)?_(?:no|nr|num(?:ber)?|id)? index п_п 序号"
)
_YES_OR_NO: tuple[Heading, ...] = ("is_good", "is_bad", "is_estimated")


@dataclass
class _Candidate:
    index: int
    name: str
    found: dict[str, int]  # each mark and how often it occurs, the commonest first

    @cached_property
    def heading(self) -> Heading | None:
        named = (key for key, each in HEADINGS.items() if each.occurs_in(self.name))
        return next(named, "remark" if REMARK.names(self.name) else None)

    @cached_property
    def subject(self) -> set[str]:
        """The words that say whose mark it is: `flow` in `Flow quality code`."""
        return {word for word in _own_words(self.name) if not _is_heading(word)} - _heading_words(
            self.name
        )

    @cached_property
    def codes(self) -> list[int]:
        return [code for mark in self.found if (code := mark_words.code_of(mark)) is not None]

    @property
    def is_numbers(self) -> bool:
        numbers = [n for mark, n in self.found.items() if mark_words.code_of(mark) is not None]
        return sum(numbers) > 0.8 * sum(self.found.values())

    @cached_property
    def known_share(self) -> float:
        """Of the rows whose mark is a word that is known to be about quality."""
        words = {mark: rows for mark, rows in self.found.items() if len(mark) < 60}
        known = [rows for m, rows in words.items() if mark_words.word_counting(m) != "unknown"]
        return sum(known) / sum(self.found.values())


@dataclass(frozen=True)
class FoundMarks:
    columns: list[MarkColumn]
    marked: dict[int, list[int]]  # for each column of values, its columns of marks
    only_marks: set[int]  # the columns that cannot also be meant as values


def find_marks(
    cells: pl.DataFrame,
    names: Mapping[int, str],
    values: Sequence[int],
    chosen: Mapping[str, Counting],
    *,
    long: bool,
) -> FoundMarks:
    """`names` holds the columns that tell neither the time nor the tag; `values` those with
    numbers, which may yet turn out to be marks. `long` tables have a row for each tag and time."""
    candidates = [
        candidate
        for index, name in names.items()
        if (candidate := _candidate(cells, index, name, is_numeric=index in values, long=long))
    ]
    scale = _shared_scale(candidates)
    apart = {each.index for each in candidates}
    measured = {index: names[index] for index in values if index not in apart}
    candidates = [each for each in candidates if _holds_marks(each, scale, measured, long=long)]
    apart = {each.index for each in candidates}
    measured = {index: names[index] for index in values if index not in apart}
    covers = {each.index: _covered(each, candidates, measured, long=long) for each in candidates}
    kept = [each for each in candidates if covers[each.index]]
    kept = [each for each in kept if not _is_overruled(each, kept, covers)]
    return FoundMarks(
        columns=[_mark_column(each, scale, chosen) for each in kept],
        marked={i: [each.index for each in kept if i in covers[each.index]] for i in measured},
        only_marks={each.index for each in kept if not _may_be_values(each, scale)},
    )


def mark_key(heading: str, mark: str) -> str:
    """Return the name under which a choice is kept. `True` and `0` need their heading."""
    plain = mark_words.code_of(mark) is None and not mark_words.is_yes_or_no(mark)
    return name_key(mark if plain and mark else f"{heading}={mark}")


def _candidate(
    cells: pl.DataFrame, index: int, name: str, *, is_numeric: bool, long: bool
) -> _Candidate | None:
    headed = REMARK.names(name) or any(each.occurs_in(name) for each in HEADINGS.values())
    may_be_opc = (long and not VALUE.names(name)) or re.fullmatch(r"Q|column \d+", name)
    if is_numeric and (not (headed or may_be_opc) or unit_in_name(name)):
        return None
    counted = cells.to_series(index).drop_nulls().rename("mark").value_counts(name="rows")
    counted = counted.sort(["rows", "mark"], descending=[True, False])
    candidate = _Candidate(index, name, dict(counted.head(MOST_MARKS).iter_rows()))
    if not candidate.found:
        return None
    if is_numeric and not (headed or mark_words.are_opc_codes(candidate.codes)):
        return None
    if is_numeric:
        fractions = any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", mark) for mark in candidate.found)
        if fractions or len(candidate.codes) > _MOST_CODES:
            return None
    return candidate


def _shared_scale(candidates: list[_Candidate]) -> Scale:
    """One column with 192 in it explains the zeros in another that is bad all day."""
    return mark_words.scale_of(
        [code for each in candidates if _shows_scale(each) for code in each.codes], None
    )


def _shows_scale(candidate: _Candidate) -> bool:
    scale = mark_words.scale_of(candidate.codes, None)
    # A gas quality of 190 to 200 is no OPC code.
    return bool(scale) and (scale == "opc_ua" or not candidate.subject or 192 in candidate.codes)


def _scale_of(candidate: _Candidate, shared: Scale) -> Scale:
    if candidate.heading in (*_YES_OR_NO, "flag") or (
        candidate.heading == "status" and 1 in candidate.codes
    ):
        return mark_words.scale_of(candidate.codes, None)
    return shared or mark_words.scale_of(candidate.codes, candidate.heading)


def _holds_marks(each: _Candidate, scale: Scale, measured: dict[int, str], *, long: bool) -> bool:
    if each.heading == "remark":
        return len(each.found) < _MOST_CODES and any(map(SAYS_ESTIMATED.occurs_in, each.found))
    if each.is_numbers and (each.heading is None or each.name == "质量"):  # it also means "mass"
        return mark_words.are_opc_codes(each.codes)
    if each.heading is None:
        says_good = any(mark_words.word_counting(mark) == "good" for mark in each.found)
        return each.known_share > 0.8 and (says_good or long) and not _names_machine(each, measured)
    only_counts = all(map(str.isdecimal, each.subject)) and not each.is_numbers  # "Sts_00"
    if each.subject and not only_counts and not _owners(each, measured):
        # "Pump status" is about a pump, but "FT1 quality" is a mark whatever FT1 is called.
        is_opc = 192 in each.codes
        return (
            is_opc
            or (each.heading != "status" and each.known_share > 0.5)
            or (each.heading == "status" and any(_says_quality(mark) for mark in each.found))
        )
    if each.heading in _YES_OR_NO:
        letters = mark_words.letter_countings(each.found, each.heading)
        return (
            each.known_share > 0.5
            or not letters.keys().isdisjoint(each.found)
            or (
                any(map(mark_words.is_yes_or_no, each.found))
                and all(abs(code) <= 2 for code in each.codes)
            )
        )
    if each.heading == "status" and each.is_numbers and not _scale_of(each, scale):
        # A machine's state is a number too. Only codes that part good from bad are asked about.
        return 0 in each.codes or (long and len(each.codes) > 1)
    return not _is_place(each)


def _says_quality(mark: str) -> bool:
    return bool(re.match(r"(?i)good|bad|uncertain|invalid", mark))


def _names_machine(each: _Candidate, measured: dict[int, str]) -> bool:
    """A column `Pump 1` that says OK or Fault marks no reading, and `Flow Q` or `Q` does."""
    if any(map(_says_quality, each.found)) or re.fullmatch(r"column \d+", each.name):
        return False
    subject = set(_own_words(each.name))
    return len(subject) > 1 and not any(set(_own_words(n)) <= subject for n in measured.values())


def _is_place(each: _Candidate) -> bool:
    """`State` and `Estado` also head the name of a region, which never changes."""
    is_state = label_words(each.name) in ("state", "estado", "stato", "stan", "état")
    return is_state and not each.known_share and not each.codes


def _may_be_values(each: _Candidate, scale: Scale) -> bool:
    return each.heading in ("status", "quality") and not _scale_of(each, scale)


def _own_words(name: str) -> list[str]:
    stated = unit_in_name(name)
    bare = name.replace(stated, " ") if stated else name
    bare = re.sub(r" \(\d+\)$|(?<=[a-z])\.\d+$", "", bare)  # as in "Quality.1", a second one
    return [word for word in label_words(bare).split() if not GENERAL.names(word)]


def _is_heading(word: str) -> bool:
    return any(each.names(word) for each in HEADINGS.values())


def _heading_words(name: str) -> set[str]:
    """Some headings are several words, as `Read type` is."""
    return set(label_words(name).split()) if _is_heading(name) else set()


def _owners(each: _Candidate, measured: dict[int, str]) -> list[int]:
    """The columns of values that the heading names."""
    if not each.subject:
        return []
    own = {index: set(_own_words(name)) for index, name in measured.items()}
    same = [index for index, found in own.items() if found == each.subject]
    if same or (each.heading == "status" and not each.known_share and 192 not in each.codes):
        return same
    return [index for index, found in own.items() if each.subject <= found]


def _covered(
    each: _Candidate, candidates: list[_Candidate], measured: dict[int, str], *, long: bool
) -> list[int]:
    """A mark stands after its values, back to the last such mark, or else before them."""
    if long or each.heading == "remark":
        return list(measured)
    measured = {index: name for index, name in measured.items() if not _COUNTS_ROWS.names(name)}
    if owners := _owners(each, measured):
        return owners
    like = [
        other.index
        for other in candidates
        if _are_alike(each, other) and not _owners(other, measured)
    ]
    leads = like[0] < min(measured, default=0) and like[-1] < max(measured, default=0)
    side = -1 if leads else 1
    run: list[int] = []
    for index in sorted([*measured, *like], key=lambda index: -side * index):
        if side * index >= side * each.index:
            continue
        if index in measured:
            run.append(index)
        elif run:
            break
    return run


def _are_alike(one: _Candidate, other: _Candidate) -> bool:
    in_words = {one.heading, other.heading}.isdisjoint((*_YES_OR_NO, "remark"))
    return in_words or one.heading == other.heading


def _is_overruled(each: _Candidate, kept: list[_Candidate], covers: dict[int, list[int]]) -> bool:
    """Some historians write a code of their own beside the OPC code or the word for it."""
    if not each.is_numbers or each.heading in _YES_OR_NO or _shows_scale(each):
        return False
    return any(
        set(covers[other.index]) == set(covers[each.index])
        and other.heading not in (*_YES_OR_NO, "remark")
        and (_shows_scale(other) or (other.known_share > 0.5 and each.heading != "flag"))
        for other in kept
    )


def _mark_column(each: _Candidate, shared: Scale, chosen: Mapping[str, Counting]) -> MarkColumn:
    scale = _scale_of(each, shared)
    letters = mark_words.letter_countings(each.found, each.heading)
    usual = {
        mark: letters.get(mark) or mark_words.usual_counting(mark, each.heading, scale, each.codes)
        for mark in ("", *each.found)
    }
    counting = {
        mark: chosen.get(mark_key(each.name, mark)) or chosen.get(name_key(mark)) or usual[mark]
        for mark in usual
    }
    return MarkColumn(index=each.index, name=each.name, counting=counting)
