"""The part of a methodology's reference page that shows its guards on readings and meters."""

from collections.abc import Iterator

from projects.methodologies.declarations import Input
from projects.methodologies.methodology import Methodology
from projects.notation import quantity, significant

Section = tuple[str, list[str], list[list[str]]]


def guard_sections(methodology: Methodology) -> Iterator[Section]:
    if methodology.guards.usual_limits:
        header = ["Input", "Possible", "Usual", "Read every", "Also"]
        rows = [_limits(each) for each in methodology.inputs.values()]
        yield "Limits of the inputs", header, rows
    rules = [[rule, effect, f"`{code}`"] for rule, effect, code in _rules(methodology)]
    yield "Guards on readings and meters", ["When", "Then", "Check"], rules


def _limits(declared: Input) -> list[str]:
    unit = declared.unit
    if declared.kind == "amount":
        unit += f"/{declared.plausible_per}"
    usual = [between(declared.plausible_low, declared.plausible_high, unit)]
    for kind, own in declared.plausible_for.items():
        low = declared.plausible_low if own.low is None else own.low
        high = declared.plausible_high if own.high is None else own.high
        usual.append(f"`{kind}`: {between(low, high, unit)}")
    remarks = {
        "the lowest in each interval counts": declared.in_interval == "lowest",
        f"the highest counts if it is above `{declared.highest_above}`": declared.highest_above,
        "assets may share a channel": declared.shareable,
        "counted whole": declared.emits,
        "needs an upper limit": declared.needs_upper_limit,
    }
    return [
        f"`{declared.variant_of or declared.key}`",
        between(declared.minimum, declared.maximum, declared.unit),
        "; ".join(filter(None, usual)),
        declared.read_every,
        "; ".join(remark for remark, applies in remarks.items() if applies),
    ]


def between(low: float | None, high: float | None, unit: str) -> str:
    if high is None:
        return "" if low is None else f"from {quantity(low, unit, 10)}"
    start = "up" if low is None else significant(low, 10)
    return f"{start} to {quantity(high, unit, 10)}"


def _rules(methodology: Methodology) -> Iterator[tuple[str, str, str]]:
    guards, inputs = methodology.guards, methodology.inputs.values()
    if (margin := guards.range_margin_percent) is not None:
        side = "below" if guards.above_range == "counts" else "beyond"
        rule = f"A reading is {side} its meter's range by over {margin:g} % of the range's span"
        yield rule, "it is missing", "impossible_value"
    if factor := guards.fault_code_factor:
        rule = f"A register's fault code is over {factor:g} times the median of the other readings"
        yield rule, "it is missing", "impossible_value"
    if factor := guards.counter_jump_factor:
        rule = f"A counter with no `max_rate` rises at over {factor:g} times its median rate"
        yield rule, "that rise is a gap", "counter_jump"
    if count := guards.running_total_readings:
        rule = f"A rate or amount has {count} readings or more, never falls and mostly rises"
        yield rule, "it blocks", "looks_like_counter"
    if guards.usual_limits:
        which = "reading or substituted value" if guards.check_substitutions else "reading"
        yield f"A {which} is outside its usual limits", "it warns", "out_of_range"
    if any(each.read_every for each in inputs):
        yield "An input is read less often than it must be", "it warns", "coarse_readings"
    if hours := guards.longest_rise_hours:
        rule = f"A counter's rise is spread over more than {hours:g} h and its input's step"
        yield rule, "it warns", "coarse_readings"
    if hours := guards.longest_reading_hours:
        yield f"A level or rate covers over {hours:g} h", "it is missing", "coarse_readings"
    if guards.open_questions == "blocking":
        rule = "A question about a delivery, such as an unknown unit, is not settled"
        yield rule, "it blocks", "delivery_in_doubt"
    if guards.partial_years:
        yield "An optional figure covers only part of its year", "it warns", "data_gap"
    if count := guards.identical_readings:
        rule = f"One channel, one meter, or {count} identical varying readings serve two assets"
        yield rule, "it blocks", "counted_twice"
    if guards.identical_assets:
        yield "Two assets agree in all of two channels or more", "it warns", "counted_twice"
    if factor := guards.baseline_spread:
        rule = f"One baseline year is over {factor:g} times each of the others"
        yield rule, "it warns", "unusual_parameter"
    for declared in inputs:
        yield from _movement_rules(
            declared, "year" if methodology.interval == "1 year" else "month"
        )
    if emitting := dict.fromkeys(f"`{i.variant_of or i.key}`" for i in inputs if i.emits):
        rule = f"A reading of {' or '.join(emitting)} is above zero and no asset counts it"
        yield rule, "it blocks", "uncounted_emissions"
    for each in guards.consumption.values():
        rule = f"A whole {each.per} of `{each.product}` has no `{each.key}`"
        rule += ", while an asset that uses it is in service" * each.optional
        yield rule, "it blocks" if each.severity == "blocking" else "it warns", each.code
    if guards.try_error_found_late:
        rule = "A late calibration finds an error beyond `max_error`"
        yield rule, "1 / (1 + error) is tried for the late span too", "calibration_late"
    if duty := methodology.duties.get(guards.calibration_duty):
        allowed = f"{duty.months} months" if duty.months else f"{duty.days} days"
        rule = f"A meter's calibration interval is over {allowed}, or it has none"
        yield rule, "it warns", "calibration_interval_too_long"


def _movement_rules(declared: Input, step: str) -> Iterator[tuple[str, str, str]]:
    name = f"`{declared.key}`"
    if declared.variant_of:
        name = f"`{declared.variant_of}` in {declared.unit}"
    if declared.moves_with:
        yield f"{name} is frozen while `{declared.moves_with}` is not", "it warns", "frozen_value"
    if swing := declared.least_daily_swing:
        rule = f"{name} moves by less than {quantity(swing, declared.unit)} in a whole day"
        yield rule, "it warns", "frozen_value"
    if factor := declared.usual_change:
        rule = f"{name} changes by a factor of over {factor:g} from one {step} to the next"
        yield rule, "it warns", "unusual_change"
