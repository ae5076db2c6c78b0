"""A month up to now at an enclosed flare, by the minute, with each way to lose credits."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta

import numpy as np
import polars as pl
from django.utils import timezone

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
    first_day = timeline.day(LAST_MONTH, timeline.today.day)
    tables = {"logger.csv": _readings(first_day)}
    project = load_plant("flare", timeline, tables, LAST_MONTH, first_day.day)
    site = Site(project, people, timeline)
    for key, (tag, kind, max_error, range_high, unit) in METERS.items():
        facts = {"type": kind, "max_error": max_error, "range_high": range_high, "unit": unit}
        site.meter(key, tag, [timeline.day(LAST_MONTH - 1, 20)], range_low=0, **facts)
    site.period(first_day, timeline.last_day(LAST_MONTH + 2))


def _readings(first_day: date) -> pl.DataFrame:
    last = timezone.now().replace(tzinfo=None) - timedelta(minutes=1)  # the plant keeps UTC
    times = pl.datetime_range(datetime.combine(first_day, time()), last, "1m", eager=True)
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
