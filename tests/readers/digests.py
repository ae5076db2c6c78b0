"""A short digest of all that a delivery takes from each column of a table."""

import hashlib

from monitoring.readers import to_readings


def digests(table):
    return {column.name: _digest(column, table.settings.time_zone) for column in table.columns}


def _digest(column, time_zone):
    facts = [column.unit, str(column.step), column.unreadable, len(column.conflicts)]
    for keep, stamps in (("first", "start"), ("last", "end")):
        settled = column.settled(keep)
        readings = to_readings(settled, time_zone=time_zone, stamps=stamps)
        arrays = (readings.start_ms, readings.end_ms, readings.values, settled.lines)
        facts += [array.tolist() for array in arrays]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
