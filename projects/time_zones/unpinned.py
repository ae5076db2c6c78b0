"""The rules behind deliveries and runs that were stored with no offsets.

Such a file was read by the rules built into polars. All else followed the machine's own rules.
"""

import sysconfig
from functools import lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from projects.time_zones.pinning import as_pinned, as_text
from projects.time_zones.rules import BLOCK_S, DAY_S, Offset, offsets_between

END_S = 68 * BLOCK_S  # late in 2037, where many compiled rules end


def possible_zones(name: str) -> list[str]:
    """Return each set of rules that a run may have used, the installed ones first."""
    return list(dict.fromkeys([name, zone_of_machine(name), zone_of_polars(name)]))


@lru_cache(maxsize=64)
def zone_of_machine(name: str) -> str:
    ZoneInfo(name)  # refuses a name that is not a zone's
    for folder in (sysconfig.get_config_var("TZPATH") or "").split(":"):
        if folder and (path := Path(folder, name)).is_file():
            with path.open("rb") as file:
                rules = ZoneInfo.from_file(file)
            return as_pinned(name, as_text(offsets_between(rules, 0, END_S), END_S))
    return name


@lru_cache(maxsize=64)
def zone_of_polars(name: str) -> str:
    days_s = np.arange(0, END_S + 1, DAY_S)
    try:
        east_s = _east_s(days_s, name)
    except pl.exceptions.PolarsError:
        return name  # a zone that is newer than polars
    changed = np.flatnonzero(np.diff(east_s))
    before_s, after_s = days_s[changed], days_s[changed + 1]
    while (after_s - before_s > 1).any():
        middle_s = (before_s + after_s) // 2
        unchanged = _east_s(middle_s, name) == east_s[changed]
        before_s = np.where(unchanged, middle_s, before_s)
        after_s = np.where(unchanged, after_s, middle_s)
    since_s = np.append(0, after_s)
    abbreviations = _local(since_s, name).dt.to_string("%Z")
    columns = zip(since_s.tolist(), _east_s(since_s, name).tolist(), abbreviations, strict=True)
    return as_pinned(name, as_text([Offset(*row) for row in columns], END_S))


def _local(instants_s: NDArray[np.int64], name: str) -> pl.Series:
    return pl.Series(instants_s * 1000).cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone(name)


def _east_s(instants_s: NDArray[np.int64], name: str) -> NDArray[np.int64]:
    wall_ms = _local(instants_s, name).dt.replace_time_zone(None).cast(pl.Int64).to_numpy()
    return wall_ms // 1000 - instants_s
