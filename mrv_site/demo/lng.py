"""A plant that makes LNG from coke oven gas, with one approved year and one that is running."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from monitoring.arrays import Floats
from mrv_site.demo.site import Site, load_plant
from mrv_site.demo.timeline import Timeline, today_in
from projects.day_spans import ONE_DAY
from projects.models import User
from projects.services.eligibility import answer_point, eligibility_points
from projects.services.investment import save_analysis

TIME_ZONE = "Asia/Shanghai"
# By channel: tag, type, permissible error, and the top of the range with its unit.
METERS = {
    "lng": ("FT-401", "Coriolis mass flow meter", 0.5, 12, "t/h"),
    "lng_methane": ("AT-401", "Gas chromatograph", 1.0, 100, "%"),
    "cog": ("FT-101", "Ultrasonic flow meter", 1.0, 50_000, "Nm3/h"),
    "cog_methane": ("AT-101", "Gas chromatograph", 1.0, 100, "%"),
    "grid": ("JT-001", "Power meter", 0.5, 12, "MW"),
}
TEXTS = {
    "purpose": (
        "Coke oven gas that used to be flared is cleaned, methanated and liquefied. Everything "
        "in this report is made up."
    ),
    "implementation": "The plant ran throughout the period.",
    "monitoring_system": (
        "Gas, LNG and power are metered and logged daily. Production, sales and purchases are "
        "entered each month from the accounts."
    ),
}


def load_lng(people: Mapping[str, User], timeline: Timeline) -> None:
    site = Site(load_plant("lng", timeline, _readings(timeline)), people, timeline)
    site.plan(yearly_t=150_000)
    for key, (tag, kind, max_error, range_high, unit) in METERS.items():
        site.meter(
            key,
            tag,
            [timeline.day(-2, 10), timeline.day(10, 6)],
            type=kind,
            max_error=max_error,
            range_low=0,
            range_high=range_high,
            unit=unit,
        )
    evidence = site.paper("Validation report")
    for key, point in eligibility_points(site.project).items():
        statement = (
            "Ruled out in the design document."
            if point.kind == "alternative"
            else "Confirmed at validation."
        )
        proof = str(point.choices[0].value) if point.choices else ""
        answer_point(
            site.project_manager,
            site.project,
            {"point": key, "proof": proof, "statement": statement, "evidence": evidence},
        )
    save_analysis(site.project_manager, site.project, _investment(timeline))
    site.report(site.period(timeline.day(0), timeline.last_day(11)), 2, TEXTS, {})
    site.period(timeline.day(12), timeline.last_day(23))
    site.keep_up_duties()


def _readings(timeline: Timeline) -> dict[str, pl.DataFrame]:
    random = np.random.default_rng(115)
    days = pl.date_range(timeline.day(0), today_in(TIME_ZONE) - ONE_DAY, eager=True)

    def about(mean: float, spread: float, count: int = len(days)) -> Floats:
        return np.round(mean * (1 + spread * random.standard_normal(count)), 2)

    load = about(1, 0.03)
    daily = pl.DataFrame(
        {
            "time": days,
            "lng": np.round(load * about(212, 0.01), 2),
            "lng_methane": about(96.5, 0.006),
            "cog": np.round(load * about(815_000, 0.01)),
            "cog_methane": about(39, 0.02),
            "grid": np.round(load * about(178, 0.02), 1),
        }
    )
    # The present month has its figures so far, as the running period is blocked without any.
    months = daily.group_by_dynamic("time", every="1mo").agg(pl.sum("lng", "cog"), days=pl.len())
    count = len(months)
    coal = np.round(months["days"].to_numpy() * about(3600, 0.02, count))
    monthly = months.select(
        pl.col("time").alias("from"),
        to=pl.col("time") + pl.duration(days="days"),
        diesel=np.round(months["days"].to_numpy() * about(0.17, 0.15, count), 2),
        hours=pl.col("days") * 24,
        coal=coal,
        coke=np.round(coal * about(745, 0.012, count) / 1000),
        cog_generated=np.round(coal * about(392, 0.015, count)),
        co_products=np.round(coal * about(38.6, 0.025, count) / 1000),
        lng_sold=(pl.col("lng") * 0.997).round(1),
        cog_purchased=(pl.col("cog") * 1.002).round(0),
    )
    return {"daily.csv": daily, "monthly.csv": monthly}


def _investment(timeline: Timeline) -> dict[str, Any]:
    building = {
        "investment": 420_000,
        "revenue": 0,
        "operating_cost": 0,
        "taxes": 0,
        "credits_t": 0,
    }
    running = {
        "investment": 0,
        "revenue": 150_000,
        "operating_cost": 104_000,
        "taxes": 4_000,
        "credits_t": 150_000,
    }
    return {
        "currency": "thousand CNY",
        "first_year": timeline.day(0).year - 1,
        "benchmark_percent": 12,
        "credit_price": 0.15,
        "source": "Made-up feasibility study",
        "years": [building, *[running] * 15],
    }
