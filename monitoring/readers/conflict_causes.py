"""Why a file has several values for one time, as far as the times themselves tell."""

import numpy as np

from monitoring.arrays import Ints
from monitoring.instants import DAY_MS, HOUR_MS
from monitoring.readers import zones

GIVE_THE_ZONE = "If the clocks went back then, give the time zone of the file's clock."
_MONTHS_OF_CLOCK_CHANGES = (3, 4, 9, 10, 11)


def cause_of(times_ms: Ints, disputed_ms: Ints, zone: str | None, *, tables: int) -> str:
    """`times_ms` holds the time of each row, from that many tables."""
    wall_ms = zones.wall_clock(np.unique(times_ms), zone)
    clock_ms = wall_ms % DAY_MS
    if _in_an_autumn_night(zones.wall_clock(disputed_ms, zone)) and clock_ms.any():
        return GIVE_THE_ZONE
    if tables > 1:
        return "The file has several tables or sheets with this column, and they overlap."
    if (len(wall_ms) < 2 and len(times_ms) < 3) or len(disputed_ms) <= len(wall_ms) / 2:
        return (
            "The time is written more than once: a value was corrected, two exports overlap, or "
            "the logger's clock was set."
        )
    if not clock_ms.any():
        return (
            "The rows of a day share its date, and no column gives their time of day or tells "
            "them apart. Add a column with times such as 14:15, or one that names the meter."
        )
    if clock_ms.min() >= HOUR_MS and 12 * HOUR_MS <= clock_ms.max() < 13 * HOUR_MS:
        return "The times run from 1 to 12 o'clock with no AM or PM. Export with a 24-hour clock."
    return (
        "Most times occur more than once, and no column tells their rows apart. Export one meter "
        "in each file, add a column that names the meter, or write the times with seconds."
    )


def _in_an_autumn_night(wall_ms: Ints) -> bool:
    """Whether all lie within one hour of a weekend night, in a month in which clocks go back."""
    # Counted from 22:00, so that a change at midnight falls on one day.
    nights, since_evening_ms = np.divmod(wall_ms + 2 * HOUR_MS, DAY_MS)
    months = nights.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12 + 1
    sundays = (nights + 4) % 7 == 0
    return bool(
        (sundays & np.isin(months, _MONTHS_OF_CLOCK_CHANGES)).all()
        and since_evening_ms.max() <= 6 * HOUR_MS
        and np.ptp(since_evening_ms) <= HOUR_MS
    )
