"""What a file leaves open, so that a person must say how it is meant. No Django.

A question is stored with its delivery. Until it is settled, it raises `delivery_in_doubt` for
the time that it covers. Its messages are declared here, so that a replay can put them into words.
"""

from dataclasses import dataclass
from typing import Literal

from projects.messages import Message, message_template

# What the answer is: a column's unit, how a quality mark counts, the zone of the file's clock,
# or only a person's word that the delivery is right as it was read.
Kind = Literal["unit", "mark", "time_zone", "confirm"]

UNKNOWN_UNIT = message_template(
    "question.unknown_unit",
    "The file gives {column} in “{stated}”, which is not a known unit and cannot be converted to "
    "the {own} of {channel}.",
)
UNFIT_UNIT = message_template(
    "question.unfit_unit",
    "The file gives {column} in {stated}, which cannot be converted to the {own} of {channel}.",
)
SHARED_UNIT = message_template(
    "question.shared_unit",
    "The file states {stated} once for several columns, so {column} may be in {stated} or in "
    "{own}.",
)
GAUGE_FOR_ABSOLUTE = message_template(
    "question.gauge_for_absolute",
    "The file gives {column} in {stated}, a gauge pressure, but {channel} takes absolute ones.",
)
ABSOLUTE_FOR_GAUGE = message_template(
    "question.absolute_for_gauge",
    "The file gives {column} in {stated}, an absolute pressure, but {channel} takes gauge ones.",
)
UNKNOWN_MARK = message_template(
    "question.unknown_mark",
    "The quality mark “{mark}” is unknown, so the values that carry it count as missing.",
)
BORROWED_ZONE = message_template(
    "question.borrowed_zone",
    "The file shares only some columns with the mapping “{mapping}”, so its clock may not be in "
    "that mapping’s time zone, {zone}. The project’s is {own}.",
)
UNCLEAR_ZONE = message_template(
    "question.unclear_zone",
    "The file gives its time zone as “{stated}”, which names no zone for certain.",
)
UNCLEAR_SUMMER_TIME = message_template(
    "question.unclear_summer_time",
    "The file gives its time zone as “{stated}”. That is {zone} if its clock keeps summer time, "
    "and {fixed} if it does not.",
)
UNCLEAR_DAY_START = message_template(
    "question.unclear_day_start",
    "The file’s dates are gas days or shift days, and their hours are only numbered. They are "
    "counted from midnight. If the day starts later, export it with times of day.",
)
FISCAL_YEARS = message_template(
    "question.fiscal_years",
    "The columns are fiscal years, and are read as calendar years. If they start in another month, "
    "head each with its first day.",
)
UNNAMED_COLUMNS = message_template(
    "question.unnamed_columns",
    "The file has no header. The numbers after each date are read as the parts of that day, from "
    "midnight on. If they are separate meters, add a header.",
)


@dataclass(frozen=True)
class Question:
    kind: Kind
    subject: str  # the column's name, the mark's key, or whatever tells it from others of its kind
    message: Message
    channel_ids: tuple[int, ...]
    span_ms: tuple[int, int] | None = None  # none means all that the delivery covers

    def __str__(self) -> str:
        return str(self.message)
