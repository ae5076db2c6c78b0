from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.http import Http404
from django.utils.translation import gettext as _

from calculations.engine.tracing import Trace, trace
from calculations.models.runs import Run
from calculations.services.reopening import calculation_of
from monitoring.instants import from_ms
from monitoring.models.deliveries import Delivery
from monitoring.readings import Readings

MOST_READINGS = 200
MOST_SOURCES = 12


class RawReading(NamedTuple):
    start: datetime
    end: datetime
    value: float
    delivery: Delivery


def trace_of(run: Run, figure: str, span: str) -> Trace:
    try:
        return trace(calculation_of(run), figure, span)
    except KeyError as error:
        raise Http404(_("This calculation has no such figure or span.")) from error


def deliveries_by_id(ids: Iterable[int]) -> dict[int, Delivery]:
    rows = Delivery.objects.select_related("project", "file__project", "logger")
    return rows.defer("payload", "conflicts", "problems", "settings", "recipe").in_bulk(list(ids))


def raw_readings(readings: Readings) -> list[RawReading]:
    deliveries = deliveries_by_id(set(readings.delivery_ids.tolist()))
    rows = zip(*(column.tolist() for column in vars(readings).values()), strict=True)
    return [
        RawReading(from_ms(start), from_ms(end), value, deliveries[pk])
        for start, end, value, pk in rows
    ]
