"""What the reader found, as `mrv inspect` prints it and the API returns it."""

import math
from dataclasses import asdict
from typing import Any

from monitoring.array_files import in_turn
from monitoring.readers import zones
from monitoring.readers.marks import merged
from monitoring.readers.table import Column, Mark, Table


def summary(table: Table) -> dict[str, Any]:
    zone = table.settings.time_zone or ("UTC" if table.zoned else None)
    return {
        "columns": [_column(column, zone) for column in in_turn(table.columns)],
        "marks": [_mark(each) for each in merged(m for c in table.columns for m in c.marks)],
        "skipped": [each.name for each in table.skipped],
        "notes": [note.text for note in table.notes],
        "problems": [asdict(problem) for problem in table.problems],
        "problem_counts": table.problem_counts,
        "encoding": table.settings.encoding,
        "separator": table.settings.separator,
        "date_order": table.settings.date_order,
    }


def _mark(mark: Mark) -> dict[str, Any]:
    return {"key": mark.key, "mark": str(mark), "counts_as": mark.counting, "values": mark.count}


def _column(column: Column, zone: str | None) -> dict[str, Any]:
    ends = column.times_ms[[0, -1]].tolist() if len(column) else []
    first, last = (zones.iso_time(each, zone) for each in ends) if ends else (None, None)
    return {
        "name": column.name,
        "count": len(column),
        "sum": math.fsum(column.values.data),
        "first": first,
        "last": last,
        "unit": "" if column.unit_is_shared else column.unit,
        "estimated": len(column.estimated_ms),
        "step": str(column.step) if column.step else None,
    }
