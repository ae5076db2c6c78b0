"""Any channels over any span: as charts, as a calendar of completeness, and as a table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.arrays import Floats, Ints, Mask
from monitoring.cover import calibration_cover
from monitoring.instants import from_ms, to_ms
from monitoring.models.channels import Channel
from monitoring.models.journal import JournalEntry
from monitoring.models.substitutions import APPLIED, Substitution
from monitoring.plotting import gaps_in, line_of, local_times, thinned
from monitoring.readers import zones
from monitoring.recipes import ByChannel
from monitoring.services.channel_names import channel_names
from monitoring.services.estimated import estimated_among
from monitoring.services.journal_events import events_between
from monitoring.services.register import RegisterEntry, register
from monitoring.services.store import load_readings
from projects import charts
from projects.charts import TONES, Figure, Shape, Trace
from projects.day_spans import ONE_DAY
from projects.models import Project

MOST_MARKS = 40


@dataclass
class Exploration:
    project: Project
    channels: list[Channel]
    start: datetime
    end: datetime

    @cached_property
    def readings(self) -> ByChannel:
        return load_readings(self.channels, to_ms(self.start), to_ms(self.end))

    @cached_property
    def gaps(self) -> dict[int, Ints]:
        span = to_ms(self.start), to_ms(min(self.end, max(self.start, timezone.now())))
        return {pk: gaps_in(each, *span) for pk, each in self.readings.items()}

    @cached_property
    def estimated(self) -> dict[int, Mask]:
        return estimated_among(self.project, self.readings)

    @property
    def estimated_count(self) -> int:
        return sum(int(each.sum()) for each in self.estimated.values())

    def figures(self, shapes: Sequence[Shape] = ()) -> list[tuple[str, Figure]]:
        """One for each unit."""
        by_unit: dict[str, list[Channel]] = defaultdict(list)
        for channel in self.channels:
            by_unit[channel.unit].append(channel)
        return [
            (", ".join(self.names[c.key] for c in channels), self._figure(unit, channels, shapes))
            for unit, channels in by_unit.items()
        ]

    @cached_property
    def names(self) -> dict[str, str]:
        return channel_names(self.project)

    def _figure(self, unit: str, channels: list[Channel], shapes: Sequence[Shape]) -> Figure:
        lines = [
            line_of(
                self.names[c.key], own.start_ms, own.values, self.project.time_zone, self.gaps[c.pk]
            )
            for c in channels
            if len(own := self.readings[c.pk])
        ]
        logged = [self.gaps[c.pk] for c in channels if not c.journal]
        gaps = np.unique(np.concatenate([np.empty((0, 2), np.int64), *logged]), axis=0)
        longest = gaps[np.argsort(gaps[:, 0] - gaps[:, 1])[:MOST_MARKS]].tolist()
        shaded = [charts.span(from_ms(start), from_ms(end), tone="bad") for start, end in longest]
        return charts.figure(
            *lines,
            *(self._estimated_marks(c) for c in channels if self.estimated[c.pk].any()),
            *self._event_marks,
            unit=unit,
            height=260,
            shapes=[*shaded, *self._corrections(channels), *shapes],
            xaxis={"type": "date", "range": [self.start, self.end]},
            yaxis2={"overlaying": "y", "range": [0, 1], "visible": False},
            showlegend=True,
        )

    def _estimated_marks(self, channel: Channel) -> Trace:
        own = self.readings[channel.pk][self.estimated[channel.pk]]
        own = own[thinned(own.values)]
        name = _("%(channel)s, estimated") % {"channel": self.names[channel.key]}
        marker = {"symbol": "diamond-open", "size": 9, "color": TONES["warn"]}
        marks = charts.points(name, [], own.values.tolist(), marker=marker)
        return marks | {"x": local_times(own.start_ms, self.project.time_zone)}

    @cached_property
    def events(self) -> list[JournalEntry]:
        return list(events_between(self.project, self.start, self.end)[: 5 * MOST_MARKS])

    @cached_property
    def _event_marks(self) -> list[Trace]:
        marks = charts.points(
            _("Journal events"),
            [entry.at for entry in self.events],
            [0.97] * len(self.events),
            links=[entry.get_absolute_url() for entry in self.events],
            yaxis="y2",
            hovertext=[charts.plain(entry.title) for entry in self.events],
            hoverinfo="text+x",
            marker={"symbol": "triangle-down", "size": 9, "color": "#8a5a9e"},
        )
        return [marks] if self.events else []

    @cached_property
    def _register(self) -> list[RegisterEntry]:
        return register(self.project)

    @cached_property
    def _substitutions(self) -> list[Substitution]:
        applied = Substitution.objects.filter(project=self.project, state__in=APPLIED)
        return list(applied.filter(start__lt=self.end, end__gt=self.start))

    def _corrections(self, channels: list[Channel]) -> Iterator[Shape]:
        ids, assets = {c.pk for c in channels}, {c.asset_id for c in channels if c.asset_id}
        for each in self._substitutions:
            if each.target_id in ids or each.asset_id in assets:
                yield self._shade(each.start, each.end, "info")
        for entry in self._register:
            for served in (each for each in entry.installations if each.channel_id in ids):
                for cover in calibration_cover(entry.history):
                    start, end = (
                        datetime.combine(day, time.min, self.project.zone) if day else None
                        for day in (cover.start, cover.end)
                    )
                    start = max(filter(None, (start, served.start, self.start)))
                    end = min(filter(None, (end, served.end, self.end)))
                    if cover.state != "covered" and start < end:
                        yield self._shade(start, end, "warn")

    def _shade(self, start: datetime, end: datetime, tone: str) -> Shape:
        return charts.span(max(start, self.start), min(end, self.end), tone=tone)

    def completeness(self) -> tuple[list[date], dict[int, Floats]]:
        """Each day so far, and for each channel the share of it that has readings, in %."""
        first = self.start.astimezone(self.project.zone).date()
        last = min((self.end - ONE_DAY).astimezone(self.project.zone).date(), self.project.today())
        days = np.datetime64(first) + np.arange(max(0, (last - first).days + 1) + 1)
        wall_ms = days.astype("datetime64[ms]").astype(np.int64)
        edges_ms = zones.edges(wall_ms, self.project.time_zone, "earliest")
        edges_ms = edges_ms.clip(max=to_ms(timezone.now()))
        shares = {}
        for pk, gaps in self.gaps.items():
            missed_ms = np.cumsum(np.diff(gaps.ravel(), prepend=0) * np.tile([0, 1], len(gaps)))
            so_far = np.interp(edges_ms, gaps.ravel(), missed_ms) if len(gaps) else 0.0 * edges_ms
            shares[pk] = 100 - 100 * np.diff(so_far) / np.diff(edges_ms).clip(min=1)
        return days[:-1].tolist(), shares

    def calendar(self) -> Figure:
        days, shares = self.completeness()
        logged = [shares[each.pk] for each in self.channels if not each.journal]
        months: dict[str, list[float | None]] = defaultdict(lambda: [None] * 31)
        for day, share in zip(
            days, np.mean(logged or list(shares.values()), axis=0).tolist(), strict=True
        ):
            months[f"{day:%b %Y}"][day.day - 1] = round(share, 1)
        scale = [[0, TONES["bad"]], [0.9, TONES["warn"]], [0.999, "#e9d98b"], [1, "#a9d6b9"]]
        cells = {
            "type": "heatmap",
            "x": range(1, 32),
            "y": list(months),
            "z": list(months.values()),
        }
        style = {"zmin": 0, "zmax": 100, "colorscale": scale, "xgap": 2, "ygap": 2}
        hover = {"hovertemplate": "%{x} %{y}: %{z} %<extra></extra>", "hoverongaps": False}
        return charts.figure(
            cells | style | hover | {"showscale": False},
            height=50 + 22 * len(months),
            xaxis={"dtick": 1, "side": "top"},
            yaxis={"type": "category", "autorange": "reversed", "showgrid": False},
        )

    def table(self) -> tuple[list[str], Iterator[list[object]]]:
        """A row for each time at which any reading starts.

        If any are estimated, a last column names their channels.
        """
        starts_ms = np.unique(np.concatenate([each.start_ms for each in self.readings.values()]))
        cells = np.full((len(starts_ms), len(self.channels)), np.nan)
        for column, channel in enumerate(self.channels):
            own = self.readings[channel.pk]
            cells[np.searchsorted(starts_ms, own.start_ms), column] = own.values
        header = [
            f"Start ({self.project.time_zone})",
            *(f"{c.key} [{c.unit}]" for c in self.channels),
        ]
        pairs = zip(starts_ms.tolist(), cells, strict=True)
        if not self.estimated_count:
            return header, ([from_ms(at), *row.tolist()] for at, row in pairs)
        keys_at: dict[int, list[str]] = defaultdict(list)
        for channel in self.channels:
            for at in self.readings[channel.pk].start_ms[self.estimated[channel.pk]].tolist():
                keys_at[at].append(channel.key)
        rows = ([from_ms(at), *row.tolist(), ", ".join(keys_at.get(at, []))] for at, row in pairs)
        return [*header, "Estimated"], rows
