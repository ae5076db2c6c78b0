"""The spans in which a meter's readings cannot be taken as they are."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from calculations.engine import spans
from calculations.engine.errors import CalculationError
from calculations.engine.grid import day_start_ms
from calculations.engine.inputs import Channel, Inputs, Meter
from calculations.engine.spans import Spans
from monitoring.cover import CoverSpan, calibration_cover


@dataclass(frozen=True)
class Doubt:
    meter: Meter
    cover: CoverSpan  # late, missing or failed
    when: dict[str, Spans]  # by channel: where the span bears on the result


def doubts(inputs: Inputs, used: Mapping[str, Spans]) -> list[Doubt]:
    """In order of start, then tag."""
    _require_known_meters(inputs)
    found = []
    for meter in inputs.meters:
        served = served_time(inputs, meter.tag, used)
        for cover in calibration_cover(meter):
            if cover.state == "covered":
                continue
            span = cover_time(cover, inputs.time_zone)
            when = {key: spans.intersection(time, span) for key, time in served.items()}
            if when := {key: time for key, time in when.items() if len(time)}:
                found.append(Doubt(meter, cover, when))
    return sorted(found, key=lambda doubt: (doubt.cover.start or date.min, doubt.meter.tag))


def served_time(inputs: Inputs, tag: str, used: Mapping[str, Spans]) -> dict[str, Spans]:
    """When the meter's readings were used, for each channel that it ever served."""
    return {
        channel.key: spans.intersection(installed_time(channel, tag), used[channel.key])
        for channel in inputs.channels
        if any(each.meter == tag for each in channel.installations)
    }


def installed_time(channel: Channel, tag: str = "") -> Spans:
    """When the channel had this meter, or with no tag any meter."""
    return spans.union(
        spans.between(each.start_ms, each.end_ms)
        for each in channel.installations
        if tag in ("", each.meter)
    )


def cover_time(cover: CoverSpan, time_zone: str) -> Spans:
    start, end = (day_start_ms(day, time_zone) if day else None for day in (cover.start, cover.end))
    return spans.between(start, end)


def _require_known_meters(inputs: Inputs) -> None:
    tags = {meter.tag for meter in inputs.meters}
    for channel in inputs.channels:
        if unknown := sorted({each.meter for each in channel.installations} - tags):
            raise CalculationError(
                f"Channel {channel.key} names the meter {unknown[0]}, which the project does not "
                "have. Add the meter, or correct the tag."
            )
