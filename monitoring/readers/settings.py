"""What a person may tell the reader (`Options`) and all that it decided (`Settings`)."""

from collections.abc import Mapping
from typing import Literal

from msgspec import Struct

from monitoring.readers.words import name_key

DateOrder = Literal["DMY", "MDY", "YMD"]
DecimalMark = Literal[".", ","]
StampSide = Literal["start", "end"]
NumberForm = Literal["serial", "serial_1904", "epoch_s", "epoch_ms", "compact", "year", "month"]
Counting = Literal["good", "estimated", "bad", "unknown"]  # of a value with a quality mark
ChosenMarks = tuple[tuple[str, Counting], ...]  # each mark's key, and how a person has it count
CHOSEN_COUNTINGS = ("good", "estimated", "bad")

# The reader's rules have versions. A file is read again by the version that first read it, so
# a change in how stored settings become readings must apply only from a new version on.
FIRST_RULES = 1
NEWEST_RULES = 2


def chosen_marks(*choices: Mapping[str, Counting]) -> ChosenMarks:
    """Join choices for `Options.marks`. A later one holds, also `0` over `Quality=0`."""
    joined: dict[str, Counting] = {}
    for each in choices:
        later = {name_key(mark): counting for mark, counting in each.items()}
        joined = {key: was for key, was in joined.items() if key.rpartition("=")[2] not in later}
        joined |= later
    return tuple(sorted(joined.items()))


class Options(Struct, frozen=True, kw_only=True):
    """None means: find it out. These hold for the next file from the same source too."""

    date_order: DateOrder | None = None
    time_zone: str | None = None
    decimal_mark: DecimalMark | None = None  # for columns whose own values leave it open
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    marks: ChosenMarks = ()


class Slots(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The numbered hours, half hours or quarter hours of a day."""

    minutes: int
    first: int = 1  # the number of the day's first one
    day_start_minutes: int = 0
    first_part: int = 1  # the number of each hour's first one, where there is a role part


class TimeColumns(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """Where a row's time stands. Columns are counted from 0."""

    # By role: date (with or without a time of day), clock, meridiem, zone, year, month, day,
    # day_of_year, hour, minute, second, hhmm, day_fraction, slot, part (of the hour that slot
    # numbers), until_date and until_clock.
    roles: dict[str, int]
    number_form: NumberForm | None = None  # set when the date is written as a number
    utc_offset_minutes: int | None = None  # set when the header names the zone
    hour_ranges: bool = False  # the clock is written like 7-8
    minutes_after_point: bool = False  # the role hhmm is written like 7.45
    slots: Slots | None = None
    stamps: StampSide | None = None  # set when the file shows it, as hours 1 to 24 do


class ValueColumn(Struct, kw_only=True, omit_defaults=True):
    index: int
    name: str  # empty where the tag alone names the readings
    unit: str = ""
    decimal_mark: DecimalMark = "."
    unit_column: int | None = None
    unit_is_shared: bool = False  # it is stated once for several columns, and may be another's
    marks: list[int] = []  # the columns that say whether a value is good
    quality: int | None = None  # under the first rules, the one such column
    quality_is_flag: bool = False  # there, 1 is good and anything else is not


class MarkColumn(Struct, frozen=True, kw_only=True):
    index: int
    name: str
    counting: dict[str, Counting]  # by the cell's text; any other is unknown


class Skipped(Struct, frozen=True):
    name: str
    reason: str


class Subtag(Struct, frozen=True):
    """A column that tells rows apart beyond their tag, such as a unit or an address."""

    index: int
    label: str = ""  # goes before a bare number in the name of the series


class Across(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A table whose columns are times. It is unfolded into one with a row for each reading."""

    role: Literal["slot", "date", "month", "day", "nem12"]  # what the headings tell
    header_row: int  # -1 where there is none
    first_row: int
    end_row: int
    columns: list[int] = []
    labels: list[str] = []  # the time of each of these columns
    spare: list[int] = []  # the places among them that not every day or month has
    down: list[int] = []  # the columns with the rest of the time
    tags: list[int] = []
    name: str = ""
    unit: str = ""
    unit_column: int | None = None
    quality_column: int | None = None
    marks_follow: bool = False  # each value has its quality in the next column
    cells_after: int = 0  # those that follow the readings in a row of any length


class TitleDay(Struct, frozen=True):
    """The date of a daily report, which only its title or its sheet's name gives."""

    text: str
    column: int  # of the times of day


class Layout(Struct, kw_only=True, omit_defaults=True):
    """One table in a file. Rows are counted from 0, and `end_row` is the first one past it."""

    sheet: str = ""
    first_row: int
    end_row: int
    width: int  # a row with anything past this many cells is ragged
    time: TimeColumns
    values: list[ValueColumn] = []
    tags: list[int] = []  # in a file with one row per tag and time
    subtags: list[Subtag] = []
    across: Across | None = None  # if set, all rows and columns here are the unfolded table's
    title_day: TitleDay | None = None
    unit_column: int | None = None
    description_column: int | None = None
    skipped: list[Skipped] = []
    marks: list[MarkColumn] = []
    unit_spellings: dict[str, str] = {}  # the texts in columns of units, and what each stands for


class Settings(Struct, frozen=True, kw_only=True):
    """With these, the same bytes are read again with nothing left to guess."""

    format: int = FIRST_RULES  # the version of the rules that read the file
    encoding: str | None = None  # None for a workbook, like the separator
    separator: str | None = None
    date_order: DateOrder | None = None
    time_zone: str | None = None
    decimal_mark: DecimalMark | None = None
    sheet: str | None = None
    marks: ChosenMarks = ()
    layouts: list[Layout] = []

    def as_options(self) -> Options:
        """The part that is worth keeping for the source's next file."""
        return Options(
            date_order=self.date_order,
            time_zone=self.time_zone,
            decimal_mark=self.decimal_mark,
            sheet=self.sheet,
            marks=self.marks,
        )
