"""What an error does to readings, for each way in which a meter's error can be stated."""

from dataclasses import dataclass, replace

import numpy as np

from calculations.engine.calibrations.doubts import Doubt
from calculations.engine.errors import CalculationError
from calculations.engine.formulas import ChannelUse
from calculations.engine.inputs import Meter
from calculations.engine.plant import Plant, Tracks
from calculations.engine.series import Origin
from calculations.engine.track import Track
from projects.methodologies.units import UnitError, channel_conversion, compatible, convert


@dataclass(frozen=True)
class Adjustment:
    """A reading becomes reading × factor + offset, the offset being in the meter's unit."""

    factor: float = 1.0
    offset: float = 0.0


def candidates(doubt: Doubt, *, try_error_found_late: bool = False) -> list[Adjustment]:
    meter, cover = doubt.meter, doubt.cover
    error = cover.error
    if meter.error_basis != "reading":
        size = error if meter.error_basis == "absolute" else error / 100 * _full_scale(meter)
        offsets = [-size] if cover.state == "failed" else [-size, size]
        return [Adjustment(offset=offset) for offset in offsets]
    if cover.state == "failed":
        return [_undoing(meter, error)]
    both_ways = [Adjustment(max(0.0, 1 - error / 100)), Adjustment(1 + error / 100)]
    if try_error_found_late and abs(cover.found) > meter.max_error:
        return [*both_ways, _undoing(meter, cover.found)]
    return both_ways


def _undoing(meter: Meter, error: float) -> Adjustment:
    if error <= -100:
        raise CalculationError(
            f"Meter {meter.tag} has a calibration with an error of {error:g} %, from which no "
            "true value follows. Correct the record, or exclude the meter's readings."
        )
    return Adjustment(1 / (1 + error / 100))


def adjusted(plant: Plant, tracks: Tracks, doubt: Doubt, adjustment: Adjustment) -> Tracks:
    changed = {}
    for key, when in doubt.when.items():
        part = _adjusted(
            tracks[key].within(when), plant.plan.channels[key], doubt.meter, adjustment
        )
        changed[key] = tracks[key].overlaid(part, Origin.CORRECTED)
    return {**tracks, **changed}


def true_zero(unit: str) -> float:
    """Where a factor's scale begins: a temperature is multiplied in kelvin."""
    return float(convert(0.0, "K", unit)) if compatible(unit, "K") else 0.0


def _adjusted(part: Track, use: ChannelUse, meter: Meter, adjustment: Adjustment) -> Track:
    if use.input.on_off:
        return part
    zero = true_zero(use.input.unit)
    if not adjustment.offset:
        return replace(part, values=(part.values - zero) * adjustment.factor + zero)
    unit = meter.unit or use.channel.unit
    is_rate = not part.is_level and not compatible(unit, use.input.unit)
    try:
        reading = "level" if part.is_level else "rate" if is_rate else "amount"
        offset = adjustment.offset * channel_conversion(unit, reading, use.input.unit).scale
    except UnitError as error:
        raise CalculationError(
            f"Meter {meter.tag} states its error in {unit}, which does not fit channel "
            f"{use.channel.key} in {use.channel.unit}. Correct the meter's unit."
        ) from error
    values = part.values + (offset * part.duration_h if is_rate else offset)
    if use.input.minimum is not None and not use.channel.gauge:
        values = np.maximum(values, use.input.minimum)
    return replace(part, values=values)


def _full_scale(meter: Meter) -> float:
    """Makers mean either the top of the range or its width. The larger is taken."""
    if meter.range_high is None:
        raise CalculationError(
            f"Meter {meter.tag} states its error as a share of full scale, but has no range. "
            "Give the top of its range."
        )
    return max(abs(meter.range_high), meter.range_high - (meter.range_low or 0))
