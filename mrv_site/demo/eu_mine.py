"""A mine under the EU methane regulation: within the limit of 2027, but not that of 2031."""

from collections.abc import Mapping
from datetime import UTC, datetime, time, timedelta

import numpy as np
import polars as pl

from monitoring.arrays import Floats
from mrv_site.demo.site import Site, load_plant
from mrv_site.demo.timeline import Timeline, today_in
from projects.day_spans import ONE_DAY
from projects.models import User

FIRST_MONTH = 10
# By channel: tag, type, permissible error, top of the range and its unit.
METERS = {
    "north_Qn": ("FT-N1", "Ultrasonic anemometer", 2.0, 1_000_000, "Nm3/h"),
    "north_CH4": ("AT-N1", "Laser methane analyser", 2.0, 2, "%"),
    "south_Qn": ("FT-S1", "Vane anemometer", 5.0, 1_000_000, "Nm3/h"),
    "south_CH4": ("AT-S1", "Catalytic methane sensor", 5.0, 2, "%"),
    "vent_Qn": ("FT-V1", "Vortex flow meter", 1.5, 3_000, "Nm3/h"),
    "vent_CH4": ("AT-V1", "Infrared analyser", 1.5, 100, "%"),
}


def load_eu_mine(people: Mapping[str, User], timeline: Timeline) -> None:
    site = Site(load_plant("eu_mine", timeline, _readings(timeline)), people, timeline)
    for key, (tag, kind, max_error, range_high, unit) in METERS.items():
        terms = {"max_error": max_error, "range_low": 0, "range_high": range_high, "unit": unit}
        site.meter(key, tag, [timeline.day(FIRST_MONTH - 1, 10)], type=kind, **terms)
    site.period(timeline.day(FIRST_MONTH), timeline.last_day(12))
    site.keep_up_duties()


def _readings(timeline: Timeline) -> dict[str, pl.DataFrame]:
    random, first_day = np.random.default_rng(1787), timeline.day(FIRST_MONTH)
    an_hour_ago = datetime.now(UTC).replace(tzinfo=None) - timedelta(hours=1)
    hours = pl.datetime_range(datetime.combine(first_day, time(0)), an_hour_ago, "1h", eager=True)
    days = pl.date_range(first_day, today_in("UTC") - ONE_DAY, eager=True)
    midnight = 24 * len(days)  # the row of today's first hour

    def about(mean: float, spread: float, count: int = len(hours)) -> Floats:
        return np.round(mean * (1 + spread * random.standard_normal(count)), 3)

    vented, south_share = np.zeros(len(hours)), about(0.16, 0.05)
    # Yesterday, so that its 48 hours are running.
    vented[midnight - 9 : midnight - 5] = about(1_200, 0.03, 4)
    south_share[300:360] = np.nan
    logger = {
        "time": hours,
        "north_Qn": about(620_000, 0.02),
        "north_CH4": about(0.21, 0.05),
        "south_Qn": about(480_000, 0.02),
        "south_CH4": south_share,
        "vent_Qn": vented,
        "vent_CH4": about(48, 0.03),
    }
    return {
        "logger.csv": pl.DataFrame(logger).fill_nan(None),
        "coal.csv": pl.DataFrame({"time": days, "coal": about(8_400, 0.06, len(days))}),
    }
