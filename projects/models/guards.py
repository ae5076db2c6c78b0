"""What the database itself refuses, whoever sends the SQL."""

from typing import Any

import pgtrigger
from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import (
    BigIntegerRangeField,
    DateRangeField,
    DateTimeRangeField,
    RangeOperators,
)
from django.db.models import BigIntegerField, Expression, F, Func, Q, Value
from django_stubs_ext import StrOrPromise

NEVER_DELETED = [
    pgtrigger.Protect(name="no_delete", operation=pgtrigger.Delete),
    pgtrigger.Trigger(
        name="no_truncate",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'pgtrigger: Cannot truncate table %', TG_TABLE_NAME;",
    ),
]
NEVER_CHANGED = [*NEVER_DELETED, pgtrigger.Protect(name="no_update", operation=pgtrigger.Update)]


def days(first: str = "first_day", last: str = "last_day") -> Func:
    return Func(first, last, Value("[]"), function="daterange", output_field=DateRangeField())


def time_span(start: str = "start", end: str = "end") -> Func:
    return Func(start, end, function="tstzrange", output_field=DateTimeRangeField())


def text_as_number(field: str) -> Func:
    return Func(field, Value(0), function="hashtextextended", output_field=BigIntegerField())


def no_overlap(
    name: str, span: Func, per: list[str | Expression], message: StrOrPromise
) -> ExclusionConstraint:
    """Among rows not removed that agree in all of `per`, no two spans overlap.

    Equality is written as an overlap of one-point ranges, since the embedded PostgreSQL has no
    btree_gist.
    """
    keys = [F(key) if isinstance(key, str) else key for key in per]
    points = [
        Func(key, key, Value("[]"), function="int8range", output_field=BigIntegerRangeField())
        for key in keys
    ]
    spans: list[Any] = [*points, span]
    return ExclusionConstraint(
        name=name,
        expressions=[(expression, RangeOperators.OVERLAPS) for expression in spans],
        condition=Q(removed=False),
        violation_error_message=message,
    )
