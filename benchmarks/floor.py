"""The bare arithmetic on the benchmark's file, with no checks: the time that nobody can beat."""

from pathlib import Path

import polars as pl

BURNERS = ("chp", "epg", "winter", "summer", "vah")


def methane_t(asset: str) -> pl.Expr:
    normal = pl.col(f"{asset}_p") / 1013 * 273.15 / (pl.col(f"{asset}_T") + 273.15)
    return pl.col(f"{asset}_Q") / 4 * normal * pl.col("CH4") / 100 * 0.000717


def reductions_t(file: Path) -> float:
    flame = pl.col("flare_flame")
    flare_efficiency = pl.when(flame > 850).then(0.995).when(flame >= 500).then(0.9).otherwise(0)
    sent = pl.sum_horizontal(map(methane_t, ("flare", *BURNERS)))
    burnt = (
        methane_t("flare") * flare_efficiency + pl.sum_horizontal(map(methane_t, BURNERS)) * 0.995
    )
    chp_mwh = pl.col("chp_power") / 1000
    power_mwh = chp_mwh + methane_t("epg") * 0.995 * 0.36 * 13.899
    air_heat_mwh = methane_t("vah") * 0.995 * 0.9725 * 13.899
    coal_mwh = (pl.col("winter_heat") + air_heat_mwh) / 0.9 + pl.col("summer_heat") / 0.89
    baseline = 21 * sent + 1.063 * power_mwh + 0.3298 * coal_mwh
    project = 1.063 * 0.035 * chp_mwh + 2.75 * burnt + 21 * (sent - burnt)
    month = pl.col("time").str.to_datetime("%Y-%m-%d %H:%M").dt.truncate("1mo")
    by_month = pl.scan_csv(file).group_by(month).agg(ER=(baseline - project).sum()).collect()
    return float(by_month["ER"].sum())
