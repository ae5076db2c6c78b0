"""The demo's mine, with a meter on each logged channel, over whole past years."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import count
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory

import msgspec
import numpy as np
import polars as pl

from calculations.models.runs import Run
from calculations.services.pinning import channels_of
from calculations.services.runs import unstored_run
from monitoring.folders.loading import load_folder
from monitoring.models.channels import Channel
from monitoring.readers import Options
from monitoring.services.calibrations import record_calibration
from monitoring.services.imports import Choices, import_content, read_for
from monitoring.services.loggers import IssuedLogger, add_logger
from monitoring.services.mappings import targets_by_name
from monitoring.services.meters import add_meter, install_meter
from mrv_site import demo
from mrv_site.demo.mine import TIME_ZONE
from mrv_site.demo.mine_readings import mine_readings
from projects.models import Project
from projects.services.access import COMMAND_LINE

LAST_YEAR = 2024
_numbers = count(1)


def year_of_readings(year: int = LAST_YEAR) -> pl.DataFrame:
    return mine_readings(date(year, 1, 1), date(year, 12, 31), TIME_ZONE)


def year_of_minutes(blank_share: float = 0) -> pl.DataFrame:
    """12 million readings. Each varies in its last digit, and that share of them is blank."""
    quarters, chance = year_of_readings(), np.random.default_rng(14)
    table = quarters[np.repeat(np.arange(quarters.height), 15)]

    def varied(column: pl.Series) -> pl.Series:
        decimals = 4 if column.name.endswith("_heat") else 1
        noise = chance.integers(-4, 5, len(column)) / 10**decimals * (column.to_numpy() > 0)
        values = np.round(column.to_numpy() + noise, decimals)
        values[chance.random(len(values)) < blank_share] = np.nan
        return pl.Series(column.name, values, nan_to_null=True)

    times = pl.col("time") + pl.duration(minutes=pl.int_range(pl.len()) % 15)
    return table.with_columns(times, *map(varied, table.drop("time")))


def as_csv(table: pl.DataFrame) -> bytes:
    return table.write_csv(datetime_format="%Y-%m-%d %H:%M").encode()


def hourly_bodies(table: pl.DataFrame) -> Iterator[bytes]:
    """What a logger would post, hour by hour."""
    for hour in table.iter_slices(4):
        times: list[datetime] = hour["time"].to_list()
        readings = [
            {"channel": column.name, "time": time, "value": value}
            for column in hour.drop("time")
            for time, value in zip(times, column, strict=True)
        ]
        yield msgspec.json.encode({"interval": "15 min", "readings": readings})


@dataclass
class Plant:
    project: Project
    years: range

    @classmethod
    def empty(cls, years: int = 1) -> "Plant":
        span = range(LAST_YEAR + 1 - years, LAST_YEAR + 1)
        text = (Path(demo.__file__).with_name("plants") / "mine.toml").read_text("utf-8")
        text = Template(text.partition("file = [")[0]).substitute(
            first_day=date(span[0], 1, 1),
            first_year_ends=date(span[0], 12, 31),
            second_year_starts=date(span[0] + 1, 1, 1),
            crediting_ends=date(LAST_YEAR, 12, 31),
        )
        with TemporaryDirectory() as folder:
            described = text.replace("demo-mine", f"bench-{next(_numbers)}")
            (Path(folder) / "project.toml").write_text(described, "utf-8")
            return cls(load_folder(COMMAND_LINE, Path(folder), made_up=True)[0], span)

    @classmethod
    def filled(cls, years: int = 1, lapses: int = 0) -> "Plant":
        plant = cls.empty(years)
        plant.add_meters(lapses)
        for year in plant.years:
            plant.import_file(as_csv(year_of_readings(year)))
        return plant

    @property
    def logged_channels(self) -> list[Channel]:
        return [each for each in channels_of(self.project).values() if not each.journal]

    def add_meters(self, lapses: int = 0) -> None:
        """Each flow meter that lapses does so for six weeks of its own in the last year."""
        late = [each for each in self.logged_channels if each.input == "flow"][:lapses]
        for channel in self.logged_channels:
            meter = add_meter(
                COMMAND_LINE, self.project, tag=channel.key, max_error=1.5, calibration_months=12
            )
            install_meter(COMMAND_LINE, meter, channel)
            days = [date(year, 7, 1) for year in range(self.years[0] - 1, LAST_YEAR + 1)]
            if channel in late:
                month = 2 + late.index(channel)
                days = [date(LAST_YEAR - 1, month, 1), date(LAST_YEAR, month + 1, 15)]
            for day in days:
                record_calibration(COMMAND_LINE, meter, day, 0.3)

    def import_file(self, content: bytes, interval: str = "15 min") -> None:
        options = Options(time_zone="UTC")
        table = read_for(self.project, "logger.csv", content, options)
        columns = targets_by_name(table, self.logged_channels)
        choices = Choices(options=options, columns=columns, interval=interval)
        import_content(COMMAND_LINE, self.project, "logger.csv", content, table, choices)

    def add_logger(self, name: str = "Logger") -> IssuedLogger:
        values = {"name": name, "channel_ids": [each.pk for each in self.logged_channels]}
        return add_logger(COMMAND_LINE, self.project, values)

    def calculate(self) -> Run:
        """All that the worker does, from the first query to the run that it would insert."""
        return unstored_run(self.project, date(self.years[0], 1, 1), date(LAST_YEAR, 12, 31))[0]
