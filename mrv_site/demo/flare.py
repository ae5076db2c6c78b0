"""Last month at an enclosed flare, by the minute, with each way in which it can lose credits."""

from collections.abc import Mapping
from datetime import datetime, time

import numpy as np
import polars as pl

from monitoring.arrays import Floats
from mrv_site.demo.site import Site, load_plant
from mrv_site.demo.timeline import Timeline
from projects.models import User

LAST_MONTH = 11
MINUTES_A_DAY = 1440
# By channel: tag, type, permissible error, and the top of the range with its unit.
METERS = {
    "methane": ("AT-201", "Infrared analyser", 2.0, 100, "%"),
    "flow": ("FT-201", "Thermal mass flow meter", 1.5, 2000, "Nm3/h"),
    "temperature": ("TT-201", "Thermocouple", 0.5, 1400, "degC"),
}


def load_flare(people: Mapping[str, User], timeline: Timeline) -> None:
    project = load_plant("flare", timeline, {"logger.csv": _readings(timeline)}, LAST_MONTH)
    site = Site(project, people, timeline)
    for key, (tag, kind, max_error, range_high, unit) in METERS.items():
        facts = {"type": kind, "max_error": max_error, "range_high": range_high, "unit": unit}
        site.meter(key, tag, [timeline.day(LAST_MONTH - 1, 20)], range_low=0, **facts)
    site.period(timeline.day(LAST_MONTH), timeline.last_day(LAST_MONTH))


def _readings(timeline: Timeline) -> pl.DataFrame:
    first, end = (datetime.combine(timeline.day(LAST_MONTH + n), time()) for n in (0, 1))
    times = pl.datetime_range(first, end, "1m", closed="left", eager=True)
    days = np.arange(len(times)) / MINUTES_A_DAY
    random = np.random.default_rng(6)

    def about(mean: float, swing: float, cycle_days: float) -> Floats:
        noise = 0.05 * random.standard_normal(len(days))
        return np.asarray(mean + swing * (np.sin(2 * np.pi * days / cycle_days) + noise))

    methane, flow, temperature = about(38, 3, 9), about(950, 120, 1), about(1020, 50, 1)
    flame = np.ones(len(days), int)
    for day, minutes in ((3.1, 95), (12.6, 40), (21.9, 210)):  # the flame goes out
        out = int(day * MINUTES_A_DAY)
        lit = out + minutes
        flame[out:lit] = 0
        temperature[out:lit] = 60 + 900 * np.exp(-np.arange(minutes) / 12)
        temperature[lit : lit + 45] = np.linspace(temperature[lit - 1], temperature[lit + 45], 45)
    flow += 330 * np.exp(-(((days - 17.25) / 0.2) ** 2))  # a new borehole gives too much gas
    return pl.DataFrame(
        {
            "time": times,
            "methane": methane.round(1),
            "flow": flow.round(1),
            "flame": flame,
            "temperature": temperature.round(1),
        }
    )
