"""The questions that a file raises, and its estimated readings, before anything is stored."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from monitoring.array_files import in_turn
from monitoring.column_units import unit_of_column
from monitoring.models.channels import Channel
from monitoring.questions import BORROWED_ZONE, UNKNOWN_MARK, Question
from monitoring.readers import Column, Table
from monitoring.readers.marks import merged
from monitoring.readers.spans import spans_ms
from monitoring.readers.table import Mark
from monitoring.readings import Readings
from monitoring.recipes import Recipe


class Fed(NamedTuple):
    """A mapped column, with what it brings to its channel."""

    column: Column
    channel: Channel
    readings: Readings
    unit_is_given: bool


class Estimated(NamedTuple):
    spans: dict[int, list[tuple[int, int]]]  # by the channel's id; they hold the readings' starts
    readings: int


def questions_about(fed: list[Fed], recipe: Recipe, zone_from: str) -> list[Question]:
    """`zone_from` names the mapping of another source, if the time zone was taken from one."""
    questions = [*_about_units(fed), *_about_marks(fed, recipe)]
    if zone_from and fed:
        own = fed[0].channel.project.time_zone
        message = BORROWED_ZONE(mapping=zone_from, zone=recipe.time_zone, own=own)
        questions.append(Question("time_zone", "", message, tuple(e.channel.pk for e in fed)))
    return questions


def questions_about_layout(table: Table, fed: list[Fed]) -> list[Question]:
    channel_ids = tuple(each.channel.pk for each in fed)
    doubts = [(note.kind, note.doubt) for note in table.notes if note.doubt and fed]
    return [Question(kind, doubt.code, doubt, channel_ids) for kind, doubt in doubts]


def estimated_in(fed: list[Fed]) -> Estimated:
    spans, count = {}, 0
    for column, channel, readings, _ in in_turn(fed):
        if not len(column.estimated_ms):
            continue
        estimated = np.isin(column.times_ms, column.estimated_ms)
        if estimated.any():
            edges = np.flatnonzero(np.diff(estimated, prepend=False, append=False))
            first_ms, last_ms = readings.start_ms[edges[::2]], readings.start_ms[edges[1::2] - 1]
            spans[channel.pk] = list(zip(first_ms.tolist(), (last_ms + 1).tolist(), strict=True))
            count += int(estimated.sum())
    return Estimated(spans, count)


def _about_units(fed: list[Fed]) -> Iterator[Question]:
    for column, channel, readings, unit_is_given in fed:
        has_values = len(readings) or any(each.counting == "unknown" for each in column.marks)
        if has_values and not unit_is_given and (doubt := unit_of_column(column, channel).question):
            yield Question("unit", column.name, doubt, (channel.pk,))


def _about_marks(fed: list[Fed], recipe: Recipe) -> Iterator[Question]:
    unknown = {
        each.channel.pk: {
            mark.key: mark for mark in each.column.marks if mark.counting == "unknown"
        }
        for each in fed
    }
    for mark in merged(mark for marks in unknown.values() for mark in marks.values()):
        marked = {
            each.channel.pk: each.column for each in fed if mark.key in unknown[each.channel.pk]
        }
        span_ms = _span_of(mark, marked, recipe)
        yield Question("mark", mark.key, UNKNOWN_MARK(mark=str(mark)), tuple(marked), span_ms)


def _span_of(mark: Mark, columns: Mapping[int, Column], recipe: Recipe) -> tuple[int, int]:
    """The time that the marked values would cover if they counted."""
    interval = recipe.interval or next((each.step for each in columns.values() if each.step), None)
    if interval is None:
        return mark.first_ms, mark.last_ms + 1
    stamps_ms = np.unique([mark.first_ms, mark.last_ms])
    start_ms, end_ms = spans_ms(stamps_ms, interval, recipe.stamps, recipe.time_zone)
    return int(start_ms[0]), int(end_ms[-1])
