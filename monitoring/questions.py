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


@dataclass(frozen=True)
class Question:
    kind: Kind
    subject: str  # the column's name, the mark's key, or whatever tells it from others of its kind
    message: Message
    channel_ids: tuple[int, ...]
    span_ms: tuple[int, int] | None = None  # none means all that the delivery covers

    def __str__(self) -> str:
        return str(self.message)
