"""A mine with a calibration lapse, an outage, a slip in the journal, and a report at every
stage."""

from collections.abc import Mapping
from datetime import UTC, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import polars as pl

from monitoring.days import instants_of_days
from monitoring.models.journal import EntryKind
from monitoring.services.hand_readings import HandReading, save_readings
from monitoring.services.journal import add_entry
from monitoring.services.substitutions import approve_substitution, propose_substitution
from mrv_site.demo.mine_readings import mine_readings
from mrv_site.demo.site import Site, load_plant
from mrv_site.demo.timeline import Timeline, today_in
from projects.models import User
from reports.services.findings import answer_finding, raise_finding
from reports.services.routine import draft_those_due

TIME_ZONE = "Europe/Kyiv"
INSTRUMENTS = {
    "methane": ("AT", "Infrared methane analyser", 2.0),
    "flow": ("FT", "Gas flow meter", 1.5),
    "pressure": ("PT", "Pressure transmitter", 0.5),
    "temperature": ("TT", "Resistance thermometer", 0.3),
    "flame_temperature": ("TE", "Thermocouple", 0.75),
    "power": ("JT", "Power meter", 0.5),
    "heat": ("QT", "Heat meter", 2.0),
}
# The meters' ranges, by channel where they differ, else by input.
RANGES = {
    "methane": (0, 100, "%"),
    "pressure": (800, 1300, "mbar"),
    "temperature": (-20, 80, "degC"),
    "flame_temperature": (-40, 1300, "degC"),
    "power": (0, 1600, "kW"),
    "flare_Q": (0, 2000, "m3/h"),
    "chp_Q": (0, 1500, "m3/h"),
    "epg_Q": (0, 600, "m3/h"),
    "winter_Q": (0, 2500, "m3/h"),
    "summer_Q": (0, 500, "m3/h"),
    "vah_Q": (0, 800, "m3/h"),
    "winter_heat": (0, 6, "MW"),
    "summer_heat": (0, 1.2, "MW"),
}
TEXTS = {
    "purpose": (
        "Gas drained from the mine used to be vented. It now feeds a cogeneration unit, two "
        "groups of boilers and an air heater, and the rest is flared. Everything in this report "
        "is made up."
    ),
    "estimate": (
        "The estimate is spread evenly over the year, while the boilers burn most in winter."
    ),
    "implementation": "All six units ran as planned, apart from the events below.",
    "monitoring_system": (
        "Each unit’s logger keeps a value every 15 minutes. Operators read the power counter "
        "each morning, and check the methane share and the flame against the logger."
    ),
    "responsibilities": (
        "Operators keep the journal. The administrator keeps the meters. The plant manager "
        "prepares the reports, which the project manager reviews."
    ),
}
REASONS = {
    "cold_flare": (
        "The flame needs about half an hour to pass 500 °C after each start. That gas counts as "
        "unburnt."
    ),
    "calibration_late": "The laboratory put off its visit. The permissible error is applied.",
    "substituted": "The unit’s logger failed while the unit ran on, as its power counter shows.",
    "value_spike": "The flare ran for a quarter of an hour between two stops. The flow was real.",
    "data_gap": "The logger was being restarted. Nothing is claimed for the gap.",
}


def load_mine(people: Mapping[str, User], timeline: Timeline) -> None:
    table = mine_readings(timeline.day(0), today_in(TIME_ZONE), TIME_ZONE)
    table = table.filter(pl.col("time") <= datetime.now(UTC) - timedelta(minutes=15))
    days = timeline.day(7, 8), timeline.day(7, 10)
    outage = instants_of_days(*days, ZoneInfo(TIME_ZONE))
    restart = instants_of_days(timeline.day(10, 5), timeline.day(10, 5), ZoneInfo(TIME_ZONE))
    counter = table.select(
        "time", NZR=(5000 + pl.col("chp_power").cum_sum().shift(fill_value=0) / 1000).round(2)
    )
    mornings = counter.filter(pl.col("time").dt.time() == time(6))
    logged = _blanked(
        _blanked(table, "^chp_.*$", *outage),
        "^flare_.*$",
        restart[0],
        restart[0] + timedelta(hours=9),
    )
    site = Site(
        load_plant("mine", timeline, {"logger.csv": logged, "power-counter.csv": mornings[:-5]}),
        people,
        timeline,
    )
    site.plan(yearly_t=125_000)
    _add_meters(site)
    _write_rounds(site, table, mornings[-5:])
    _write_events(site, outage)
    substitution = propose_substitution(
        site.plant_manager,
        site.project,
        rule="methane_from_power",
        start=outage[0],
        end=outage[1],
        asset=site.assets["chp"],
        channel=site.channels["NZR"],
        reference_first_day=timeline.day(7, 11),
        reference_last_day=timeline.day(7, 25),
        reason="The cogeneration unit’s logger failed. Its power counter was read by hand.",
    )
    approve_substitution(site.project_manager, substitution)
    _take_through_review(site)
    site.keep_up_duties()
    draft_those_due(site.project)


def _blanked(table: pl.DataFrame, columns: str, start: datetime, end: datetime) -> pl.DataFrame:
    lost = pl.col("time").is_between(start.astimezone(UTC), end.astimezone(UTC), closed="left")
    return table.with_columns(pl.when(~lost).then(pl.col(columns)).name.keep())


def _add_meters(site: Site) -> None:
    day, today = site.timeline.day, site.timeline.today
    numbers = {key: 100 * number for number, key in enumerate(site.assets, 2)}
    unusual = {
        "flare_Q": [day(-8, 10), day(4, 24)],
        "winter_heat": [today - timedelta(days=710), today - timedelta(days=350)],
    }
    for key, channel in site.channels.items():
        if channel.journal and not channel.is_counter:
            continue
        letters, kind, max_error = INSTRUMENTS[channel.input]
        number = (numbers[channel.asset.key] if channel.asset else 100) + 1 + channel.journal
        range_low, range_high, unit = RANGES.get(key) or RANGES[channel.input]
        site.meter(
            key,
            f"{letters}-{number}",
            unusual.get(key, [day(-4, 15), day(8, 12)]),
            type=kind,
            max_error=max_error,
            range_low=range_low,
            range_high=range_high,
            unit=unit,
            maker="Made-up Instruments",
            serial_number=f"{letters}{7300 + channel.pk}",
            location=str(channel.asset or "Gas main"),
            replaced_when_due=channel.input == "flame_temperature",
        )


def _write_rounds(site: Site, table: pl.DataFrame, mornings: pl.DataFrame) -> None:
    slip = table.filter(
        pl.col("time") == site.at(site.timeline.day(10, 14), 8).astimezone(UTC)
    ).row(0, named=True)
    rounds = [(slip["time"], {"CH4_by_hand": round(slip["CH4"] + 9, 1)})]
    for row in mornings.join(table, on="time").iter_rows(named=True):
        rounds.append(
            (
                row["time"],
                {
                    "NZR": row["NZR"],
                    "CH4_by_hand": row["CH4"],
                    "flame_by_hand": round(row["flare_flame"], 0),
                },
            )
        )
    for at, values in rounds:
        readings = [
            HandReading.taken_at(site.channels[key], value, at) for key, value in values.items()
        ]
        save_readings(site.operator, site.project, {"kind": EntryKind.READING, "at": at}, readings)


def _write_events(site: Site, outage: tuple[datetime, datetime]) -> None:
    day = site.timeline.day
    entries: list[dict[str, Any]] = [
        {
            "kind": "inspection",
            "at": site.at(day(1, 9), 10),
            "title": "Condensate in the flare’s impulse line",
            "asset": site.assets["flare"],
            "corrective_action": "Drained it, and lagged the line.",
        },
        {
            "kind": "calibration",
            "at": site.at(day(4, 24), 11),
            "title": "FT-201 calibrated, two weeks late",
            "asset": site.assets["flare"],
        },
        {
            "kind": "event",
            "at": outage[0],
            "ended_at": outage[1],
            "title": "The logger failed",
            "asset": site.assets["chp"],
            "text": "The unit ran on. Its power supply module was replaced.",
        },
        {
            "kind": "maintenance",
            "at": site.at(day(11, 16), 8),
            "ended_at": site.at(day(11, 16), 14),
            "downtime": True,
            "title": "Oil and spark plugs changed",
            "asset": site.assets["epg"],
        },
    ]
    for values in entries:
        add_entry(site.operator, site.project, values)


def _take_through_review(site: Site) -> None:
    timeline = site.timeline
    periods = [
        site.period(timeline.day(month), timeline.last_day(month + 2)) for month in range(0, 13, 3)
    ]
    for period, signatures in zip(periods, (3, 2, 1, 0), strict=False):
        site.report(period, signatures, TEXTS, REASONS)
    pinned = {
        "period": periods[1],
        "kind": "CL",
        "subject_kind": "meter",
        "subject": "FT-201",
        "effect_t": 12.0,
    }
    finding = raise_finding(
        site.verifier,
        site.project,
        pinned | {"title": "Why was FT-201 calibrated late?"},
        "Cover lapsed for two weeks. Please say why, and how you will prevent it.",
    )
    answer_finding(
        site.plant_manager,
        finding,
        "The laboratory put off its visit. We now book it a month ahead.",
        [site.paper("Letter from the laboratory")],
    )
