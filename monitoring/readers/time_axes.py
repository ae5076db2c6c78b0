"""Finds time running along a header row: times of day, numbered hours, days, months or years."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from monitoring.readers import time_words, words
from monitoring.readers.dates import parse_date
from monitoring.readers.errors import ReadError
from monitoring.readers.settings import Slots, StampSide
from monitoring.readers.slots import slot_minutes

_DAY_MINUTES = 1440
_CLOCK = r"(\d{1,2})(?:[:.h时時](\d\d)(?::\d\d)?分?)?(?: ?([ap])\.?m\b\.?)?"
_RANGE = re.compile(rf"(?<![\d:]){_CLOCK} ?[ab]? ?(?:[-–—~]|to|bis) ?{_CLOCK}(?![\d:])")
_TIME_OF_DAY = re.compile(rf"(?<![\d:])(?=\d\d?(?:[:.h时時]\d\d| ?[ap]\.?m\b)){_CLOCK}(?![\d:])")
_REPEAT_MARK = re.compile(r"(?<=\d) ?(?:[abx*]|\(?dst\)?|bis)(?=$|:)")
_YEAR = re.compile(
    r"(?:(?:y|yr|fy|cy|x|f|year|jahr) ?)?((?:19|20)\d\d)(?:\.0)? ?(?:\D{0,6}|\[.*\])"
)
_UNNAMED = words.Vocabulary(r"v val values? read(?:ing)? wert data usage consumption energy")


@dataclass(frozen=True)
class Axis:
    """Columns whose headings are times. `labels` holds each as the unfolded table writes it."""

    role: Literal["slot", "date", "month", "day"]
    columns: list[int]
    labels: list[str]
    name: str = ""  # what all the headings say besides the time, such as "kWh" in "kWh 00:30"
    slots: Slots | None = None
    stamps: StampSide | None = None
    spare: list[int] = field(default_factory=list)  # the places that not every day has


def axes_in(cells: list[str]) -> Iterator[list[Axis]]:
    """Yield each way to read the row as a header. It has an axis for each quantity."""
    keys = [words.name_key(cell) for cell in cells]
    for found in (_dates(cells), _clock_axes(keys), _numbered_axes(keys), _months(keys)):
        if found:
            yield found


def _grouped(
    keys: list[str], find: Callable[[str], re.Match[str] | None]
) -> dict[str, list[tuple[int, re.Match[str]]]]:
    """Group the headings that hold a time by the rest of their text."""
    groups = defaultdict(list)
    for column, key in enumerate(keys):
        plain = _REPEAT_MARK.sub("", key) if len(key) < 60 else ""
        if found := find(plain):
            rest = f"{plain[: found.start()]} {plain[found.end() :]}"
            groups[" ".join(rest.split()).strip(" _-:#.[]()")].append((column, found))
    return groups


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    minutes = 60 * hours + int(minute or 0)
    return minutes + (minutes % 5 == 4)  # 23:59 stands for 24:00


def _clock_axes(keys: list[str]) -> list[Axis]:
    readings: list[tuple[Callable[[str], re.Match[str] | None], StampSide | None]] = [
        (_RANGE.search, "start"),
        (_TIME_OF_DAY.search, None),
        (re.compile(r"(?<!\d)([012]\d)([0-5]\d)()(?!\d)").search, None),
    ]
    for find, stamps in readings:
        axes = [
            _clock_axis(name, [at for at, _ in group], [m.groups()[:3] for _, m in group], stamps)
            for name, group in _grouped(keys, find).items()
        ]
        if any(axes):
            return [axis for axis in axes if axis]
    return []


def _clock_axis(
    name: str, columns: list[int], clocks: list[tuple[str, ...]], stamps: StampSide | None
) -> Axis | None:
    minutes = [_minutes(*clock) for clock in clocks]
    if len(minutes) < 4 or max(minutes) > _DAY_MINUTES + 60:
        return None
    for at in range(1, len(minutes)):
        if minutes[at] < minutes[at - 1] - 120 and minutes[at] not in minutes[1:at]:  # midnight
            minutes[at] += _DAY_MINUTES
    steps = Counter(later - earlier for earlier, later in pairwise(minutes))
    step, count = steps.most_common(1)[0]
    if step < 5 or _DAY_MINUTES % step or count < 0.8 * (len(minutes) - 1):
        return None
    if any((each - minutes[0]) % step for each in minutes):
        return None
    if stamps is None and minutes[0] == step and max(minutes) >= _DAY_MINUTES:
        stamps, minutes = "end", [each - step for each in minutes]  # 00:30 to 24:00
    start = minutes[0] if max(minutes) >= _DAY_MINUTES else minutes[0] % step
    numbers = [(each - start) // step + 1 for each in minutes]
    slots = Slots(minutes=step, day_start_minutes=start)
    return _slot_axis(name, columns, numbers, slots, stamps)


def _slot_axis(
    name: str, columns: list[int], numbers: list[int], slots: Slots, stamps: StampSide | None
) -> Axis:
    spare = [
        at
        for at, number in enumerate(numbers)
        if number * slots.minutes > _DAY_MINUTES or number in numbers[:at]
    ]
    return Axis("slot", columns, list(map(str, numbers)), name, slots, stamps, spare)


def _numbered_axes(keys: list[str]) -> list[Axis]:
    """Headings such as 1 to 24, `HH01` to `HH48` or `kWh_1` to `kWh_96`; or the days of a month."""
    axes = []
    for name, group in _grouped(keys, re.compile(r"(?<!\d)\d{1,3}(?!\d)").search).items():
        columns, numbers = [at for at, _ in group], [int(found[0]) for _, found in group]
        distinct = list(dict.fromkeys(numbers))
        first, count = distinct[0], len(distinct)
        if len(numbers) > count + 4 or count < 12:
            continue
        if sorted(distinct) == list(range(1, 25)) and first > 1 and _is_about_time(name):
            # The hours of a day that starts at 07:00 are 8 to 24, and then 1 to 7.
            shifted = [(number - first) % 24 + 1 for number in numbers]
            slots = Slots(minutes=60, day_start_minutes=60 * (first - 1))
            axes.append(_slot_axis(name, columns, shifted, slots, "end"))
        elif sorted(distinct) == list(range(24)) and _is_about_time(name):
            shifted = [(number - first) % 24 + 1 for number in numbers]
            slots = Slots(minutes=60, day_start_minutes=60 * first)
            axes.append(_slot_axis(name, columns, shifted, slots, "start"))
        elif first > 1 or distinct != list(range(first, first + count)):
            continue
        elif (minutes := slot_minutes(count)) and _is_about_time(name):
            from_one = [number - first + 1 for number in numbers]
            stamps: StampSide = "start" if first == 0 else "end"
            axes.append(_slot_axis(name, columns, from_one, Slots(minutes=minutes), stamps))
        elif first == 1 and 28 <= count <= 31 and (name in ("", "d") or words.TIME.names(name)):
            spare = list(range(28, len(numbers)))
            axes.append(Axis("day", columns, list(map(str, numbers)), spare=spare))
        elif first == 1 and count == 12 and (not name or words.TIME_PARTS["month"].names(name)):
            axes.append(Axis("month", columns, list(map(str, numbers))))
    return axes


def _is_about_time(name: str) -> bool:
    """`CH1` to `CH24` are a recorder's channels."""
    return (
        not name
        or (words.is_unit(name) and len(name) > 1)
        or time_words.HOUR.occurs_in(name)
        or time_words.PERIOD.occurs_in(name)
        or _UNNAMED.names(name)
    )


def _months(keys: list[str]) -> list[Axis]:
    numbers = {
        at: number for at, key in enumerate(keys) if (number := time_words.month_number(key))
    }
    steps = [(later - earlier) % 12 for earlier, later in pairwise(numbers.values())]
    if not 3 <= len(numbers) <= 12 or set(steps) != {1}:
        return []
    return [Axis("month", list(numbers), list(map(str, numbers.values())))]


def names_fiscal_years(cells: list[str]) -> bool:
    return sum(bool(re.match(r"(?i)fy ?\d{4}", cell)) for cell in cells) > 1


def _refuse_split_years(cells: list[str]) -> None:
    """`2010-11` beside `2011-12` is no November."""
    found = [re.fullmatch(r"(?i)(?:fy ?)?((?:19|20)\d\d)[-–/](\d\d)", cell) for cell in cells]
    pairs = [(int(each[1]), int(each[2])) for each in found if each]
    if len(set(pairs)) > 1 and all((year + 1) % 100 == after for year, after in pairs):
        raise ReadError(
            f'Headings such as "{next(each[0] for each in found if each)}" name years that are '
            "not calendar years. Head each column with its first day, such as 2010-07-01."
        )


def _dates(cells: list[str]) -> list[Axis]:
    _refuse_split_years(cells)
    labels = {at: label for at, cell in enumerate(cells) if (label := _as_date(cell))}
    if len(labels) < 2 or len(set(labels.values())) < 0.9 * len(labels):
        return []
    if all(label.isdecimal() for label in labels.values()):
        years = [int(label) for label in labels.values()]
        steps = [later - earlier for earlier, later in pairwise(years)]
        if not (all(0 < step <= 25 for step in steps) or all(-25 <= step < 0 for step in steps)):
            return []
    return [Axis("date", list(labels), list(labels.values()))]


def _as_date(cell: str) -> str | None:
    key = words.name_key(cell)
    if len(key) > 45 or not re.search(r"\d\d", key):
        return None
    if month := re.fullmatch(r"((?:19|20)\d\d) ?m(\d\d)", key):
        return f"{month[1]}-{month[2]}"
    if year := re.search(r"(?<!\d)(19|20)\d\d(?!\d)", key):
        rest = (key[: year.start()] + key[year.end() :]).strip(" -/.,年")
        if number := time_words.month_number(rest):
            return f"{year[0]}-{number:02}"
    if whole_year := _YEAR.fullmatch(key):
        return whole_year[1]
    if re.fullmatch(r"[+-]?\d+([.,]\d*)?", key) and not re.fullmatch(r"[01]\d\.(19|20)\d\d", key):
        return None
    spelling = parse_date(re.sub(r"[ t]\d{1,2}:\d\d.*", "", key))
    return cell if spelling and spelling.days else None
