"""What the reader found in a file."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal, Self

import numpy as np

from monitoring.arrays import Floats, Ints
from monitoring.questions import Kind
from monitoring.readers.intervals import Interval
from monitoring.readers.settings import Counting, Settings, Skipped, StampSide
from monitoring.readers.step_changes import Stretch, steps_at
from monitoring.readers.unit_names import without_bracketed_unit
from monitoring.readers.words import name_key, without_unit
from projects.messages import Message

ProblemKind = Literal[
    "unreadable_value",
    "unreadable_time",
    "nonexistent_time",
    "ambiguous_time",
    "conflict",
    "ragged_row",
    "short_row",
    "bad_quality",
    "unknown_mark",
    "not_calculated",
]
MAX_LISTED = 200


@dataclass(frozen=True)
class Problem:
    line: int
    kind: ProblemKind
    message: str
    column: str = ""  # empty when the whole row is hit
    sheet: str = ""

    def __str__(self) -> str:
        sheet = f"sheet {self.sheet}, " if self.sheet else ""
        return f"{sheet}line {self.line}: {self.message}"


@dataclass(frozen=True)
class Note:
    """Something that the reader decided about the file as a whole, and that a person should see."""

    text: str
    doubt: Message | None = None  # set where the file does not settle it
    kind: Kind = "confirm"  # of the answer to that doubt

    @classmethod
    def asking(cls, doubt: Message, kind: Kind = "confirm") -> Self:
        return cls(str(doubt), doubt, kind)


@dataclass
class ProblemLog:
    """Counts every problem, and words only the first few of a kind in a column."""

    listed: list[Problem] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    notes: list[Note] = field(default_factory=list)

    def note(self, note: Note | str) -> None:
        note = Note(note) if isinstance(note, str) else note
        if all(note.text != each.text for each in self.notes):
            self.notes.append(note)

    def add(self, kind: ProblemKind, count: int, problems: Iterable[Problem]) -> None:
        if count:
            self.counts[kind] += count
            self.listed.extend(islice(problems, MAX_LISTED))


@dataclass(frozen=True)
class Conflict:
    """Different values for one instant, in the order of the file."""

    time_ms: int
    lines: tuple[int, ...]
    values: tuple[float, ...]
    end_ms: int | None = None


@dataclass(frozen=True)
class Mark:
    """One quality mark, and the values of a column that carry it."""

    key: str  # under which a person's choice is kept
    text: str
    heading: str
    counting: Counting
    count: int
    line: int  # the first
    first_ms: int
    last_ms: int

    def __str__(self) -> str:
        return f"{self.heading}={self.text}" if "=" in self.key else self.text


@dataclass(frozen=True)
class Column:
    """The valid values of one column or tag, sorted by time, with no instant twice.

    Times are milliseconds since 1970 UTC; with no zone known, the wall clock taken as UTC.
    """

    name: str
    times_ms: Ints
    values: Floats
    lines: Ints
    unit: str = ""
    description: str = ""
    sheet: str = ""
    step: Interval | None = None
    ends_ms: Ints | None = None  # where the file gives each row's end too
    period: Interval | None = None  # where a stamp names a whole month or year
    unreadable: int = 0
    conflicts: tuple[Conflict, ...] = ()  # their values are not among `values`
    unit_is_shared: bool = False  # it is stated once for several columns, and may be another's
    marks: tuple[Mark, ...] = ()  # values with a bad or unknown one are not among `values`
    estimated_ms: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # among `times_ms`
    stamps: StampSide | None = None  # where the file shows which side of its span a stamp is
    other_steps: tuple[Stretch, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def steps_without_value(self) -> int:
        """Between its first value and its last: rows that are absent, empty or unreadable."""
        if self.step is None:
            return 0
        steps_ms = steps_at(self.times_ms[:-1], self.other_steps, ending=False)
        steps_ms[steps_ms == 0] = self.step.nominal_ms
        return int((np.rint(np.diff(self.times_ms) / steps_ms) - 1).clip(min=0).sum())

    def settled(self, keep: Literal["first", "last"]) -> Self:
        """This column with the first or the last value of each conflict put in."""
        pick = 0 if keep == "first" else -1
        at = np.searchsorted(self.times_ms, [c.time_ms for c in self.conflicts])
        ends = [c.end_ms or c.time_ms for c in self.conflicts]
        return replace(
            self,
            times_ms=np.insert(self.times_ms, at, [c.time_ms for c in self.conflicts]),
            values=np.insert(self.values, at, [c.values[pick] for c in self.conflicts]),
            lines=np.insert(self.lines, at, [c.lines[pick] for c in self.conflicts]),
            ends_ms=None if self.ends_ms is None else np.insert(self.ends_ms, at, ends),
            conflicts=(),
        )


@dataclass(frozen=True)
class Table:
    columns: list[Column]  # a named column with no value at all is here too, empty
    skipped: list[Skipped]
    problems: list[Problem]
    problem_counts: dict[str, int]
    settings: Settings
    zoned: bool  # false when the times are a wall clock in a zone that no one named
    notes: list[Note] = field(default_factory=list)
    zone_is_stated: bool = False  # by the file, so that the next file may state another
    zone_overrules_file: bool = False  # it was given, and the file states another or an unclear one

    @property
    def stamps(self) -> StampSide | None:
        """The side of its span at which each stamp stands, where the file shows it."""
        sides = {column.stamps for column in self.columns}
        return sides.pop() if len(sides) == 1 else None

    @property
    def zone_is_unclear(self) -> bool:
        return any(note.kind == "time_zone" for note in self.notes)

    @property
    def remarks(self) -> list[str]:
        """The notes that ask for nothing."""
        return [note.text for note in self.notes if not note.doubt]

    @property
    def step_changes(self) -> bool:
        """Whether no one interval would be right for all the rows of some column."""
        return any(column.other_steps for column in self.columns)

    @property
    def step(self) -> Interval | None:
        """The usual step of most readings."""
        weights: Counter[Interval] = Counter()
        for column in self.columns:
            if column.step:
                weights[column.step] += len(column)
        return weights.most_common(1)[0][0] if weights else None

    def column(self, name: str) -> Column | None:
        """The one column of that name, ignoring if need be case, spaces and a unit in brackets."""
        spellings: list[Callable[[str], str]] = [
            str,
            name_key,
            lambda own: name_key(without_unit(own)),
            lambda own: name_key(without_bracketed_unit(own)),
        ]
        for spelling in spellings:
            wanted = name if spelling is str else name_key(name)
            found = [column for column in self.columns if spelling(column.name) == wanted]
            if len(found) == 1:
                return found[0]
        return None
