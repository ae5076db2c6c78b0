"""Believable 15-minute readings of a mine with six assets: seasons, stops, cold flare starts."""

from datetime import date

import numpy as np
import polars as pl

from calculations.engine.grid import Grid
from monitoring.arrays import Floats, Mask
from monitoring.readers.zones import wall_clock

ROWS_A_DAY = 96
METHANE_MWH_PER_NM3 = 0.009965


class Mine:
    def __init__(self, first_day: date, last_day: date, time_zone: str) -> None:
        start_ms = Grid.between(first_day, last_day, time_zone, "15 min").start_ms
        self.times = pl.Series(start_ms).cast(pl.Datetime("ms", "UTC"))
        self.random = np.random.default_rng(77)
        local = pl.Series(wall_clock(start_ms, time_zone)).cast(pl.Datetime("ms"))
        season = np.cos(2 * np.pi * (local.dt.ordinal_day().to_numpy() - 20) / 365)
        daytime = np.cos(2 * np.pi * (local.dt.hour().to_numpy() - 15) / 24)
        self.is_heating_season = season > 0
        self.outdoors_c = 9 - 14 * season + 4 * daytime + 3 * self.drift(4)
        self.methane_percent = np.round(34 + 2.5 * self.drift(3) + 0.25 * self.noise(), 1)

    def noise(self) -> Floats:
        return self.random.standard_normal(len(self.times))

    def drift(self, days: float) -> Floats:
        """Wanders between about −1 and 1, turning every so many days."""
        rows = np.arange(len(self.times))
        knots = np.arange(0, len(rows) + days * ROWS_A_DAY, days * ROWS_A_DAY)
        return np.interp(rows, knots, self.random.uniform(-1, 1, len(knots)))

    def spells(self, every_days: int, hours: tuple[int, int]) -> Mask:
        during = np.zeros(len(self.times), dtype=bool)
        for start in self.random.integers(
            len(during), size=len(during) // ROWS_A_DAY // every_days
        ):
            during[start : start + 4 * self.random.integers(*hours)] = True
        return during

    def gas(self, asset: str, fuel_mw: Floats) -> dict[str, Floats]:
        """What the meters show when an asset burns methane at this rate."""
        normal_flow = fuel_mw / METHANE_MWH_PER_NM3 / (self.methane_percent / 100)
        pressure_mbar = 1075 + 12 * self.drift(2) + 1.5 * self.noise()
        temperature_c = 17 + 0.35 * self.outdoors_c + 0.2 * self.noise()
        flow = normal_flow * 1013 / pressure_mbar * (temperature_c + 273.15) / 273.15
        return {
            f"{asset}_Q": np.round(flow * (1 + 0.004 * self.noise()), 1),
            f"{asset}_p": np.round(pressure_mbar, 1),
            f"{asset}_T": np.round(temperature_c, 1),
        }

    def load(self, megawatts: Floats | float, running: Mask) -> Floats:
        return megawatts * (1 + 0.03 * self.drift(0.5) + 0.006 * self.noise()) * running

    def flame_c(self, burning: Mask) -> Floats:
        """After each start the flame passes through both lower bands."""
        rows = np.arange(len(burning))
        rows_since_start = rows - np.maximum.accumulate(np.where(burning, -ROWS_A_DAY, rows))
        hot_c = 960 + 70 * self.drift(1) + 9 * self.noise()
        warmth = 1 - np.exp(-rows_since_start / 3.2)
        flame_c: Floats = self.outdoors_c + (hot_c - self.outdoors_c) * warmth + self.noise()
        return np.round(flame_c, 1)


def mine_readings(first_day: date, last_day: date, time_zone: str) -> pl.DataFrame:
    """A `time` column of interval starts in UTC, and 23 channels."""
    mine = Mine(first_day, last_day, time_zone)
    chp_runs = ~mine.spells(every_days=24, hours=(3, 30))
    power_mw = mine.load(1.28, chp_runs)
    demand_mw = np.clip(2.6 - 0.11 * mine.outdoors_c, 1.0, 5.2)
    winter_mw = mine.load(demand_mw, mine.is_heating_season & ~mine.spells(60, (2, 12)))
    summer_mw = mine.load(0.8, ~mine.is_heating_season & ~mine.spells(40, (4, 24)))
    air_heater_mw = mine.load(
        1.4, mine.is_heating_season & (mine.drift(6) * 3 + 2 > mine.outdoors_c)
    )
    flare_burns = ~mine.spells(every_days=9, hours=(1, 9))
    flare_mw = mine.load(np.clip(6.2 - winter_mw - air_heater_mw, 1.3, 4.6), flare_burns)
    columns = {
        "CH4": mine.methane_percent,
        **mine.gas("flare", flare_mw),
        "flare_flame": mine.flame_c(flare_burns),
        **mine.gas("chp", power_mw / 0.375),
        "chp_power": np.round(power_mw * 250, 1),
        **mine.gas("epg", mine.load(1.1, ~chp_runs)),
        **mine.gas("winter", winter_mw / 0.9),
        "winter_heat": np.round(winter_mw / 4, 4),
        **mine.gas("summer", summer_mw / 0.88),
        "summer_heat": np.round(summer_mw / 4, 4),
        **mine.gas("vah", air_heater_mw),
    }
    return pl.DataFrame({"time": mine.times, **columns})
