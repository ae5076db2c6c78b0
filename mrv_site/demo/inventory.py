"""A country's coke ovens at Tier 3, with one implied factor outside its limits."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from mrv_site.demo.site import Site, load_plant
from mrv_site.demo.timeline import Timeline
from projects.models import User

TEXTS = {
    "purpose": (
        "Fugitive emissions from the country’s coke ovens and smokeless fuel works. Everything "
        "in this report is made up."
    ),
    "monitoring_system": (
        "National production comes from the statistics office. Two works report their own NMVOC "
        "and particles."
    ),
}
REASONS = {
    "implied_factor_outside_interval": (
        "Both works ran old batteries with worn doors until they were rebuilt."
    )
}


def load_inventory(people: Mapping[str, User], timeline: Timeline) -> None:
    last = timeline.today.year - 1
    table = pl.DataFrame(
        {
            "year": range(last - 4, last + 1),
            "coke": [5400, 5250, 5010, 5120, 4870],
            "coal": [310, 295, 270, 262, 240],
            "north_coke": [2300, 2240, 2100, 2180, 2050],
            "north_NMVOC": [47.2, 43.9, 39.9, 38.4, 35.1],
            "north_TSP": [560, 430, 350, 310, 280],
            "south_coke": [1500, 1470, 1400, 1410, 1380],
            "south_NMVOC": [24.8, 23.1, 21.0, 20.9, 19.7],
            "south_TSP": [330, 270, 225, 190, 175],
        }
    )
    site = Site(load_plant("inventory", timeline, {"yearly.csv": table}), people, timeline)
    site.report(site.period(date(last - 4, 1, 1), date(last - 1, 12, 31)), 2, TEXTS, REASONS)
    site.period(date(last, 1, 1), date(last, 12, 31))
    site.keep_up_duties()
