"""A hash of just what bears on a period, so that it changes when the results may, and only then.

A stored fingerprint is checked by the rule that made it, so a released rule never changes.

Rule 1 hashes the methodology's whole text.
Rule 2 hashes only what in it bears on numbers and checks.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from hashlib import sha256
from typing import Any

import msgspec
import numpy as np
from msgspec.structs import replace

from calculations.engine import spans
from calculations.engine.errors import CalculationError
from calculations.engine.grid import days_span_ms
from calculations.engine.inputs import Asset, Channel, Days, Inputs, Installation, Parameter
from calculations.engine.plant import methodology_of
from calculations.engine.scope import Scope, period_of
from calculations.engine.spans import Spans
from monitoring.arrays import Ints
from monitoring.readings import Readings
from projects.methodologies import MethodologyError
from projects.methodologies.substance import substance_hash
from projects.time_zones import name_of, offsets_between, zone_info

FORMAT = 1
FIRST_RULE, NEWEST_RULE = 1, 2
CAUSES = ("methodology", "setup", "parameters", "readings", "calibrations", "substitutions")


def fingerprint(inputs: Inputs, readings: Mapping[str, Readings]) -> str:
    return fingerprint_of_parts(part_hashes(Scope.of(inputs, readings)))


def fingerprint_of_parts(hashes: dict[str, str]) -> str:
    return _hash([FORMAT, hashes])


def rule_of(hashes: Mapping[str, str]) -> int:
    """Return the rule that made these part hashes. Each after the first writes its number in."""
    rule, _, _ = hashes["methodology"].rpartition(":")
    return int(rule or FIRST_RULE)


def part_hashes(scope: Scope, rule: int | None = None) -> dict[str, str]:
    """One for each of `CAUSES`, by the inputs' own rule unless another is given.

    Which delivery brought a reading is no part of any.
    """
    rule = rule or scope.inputs.fingerprint_rule
    if not FIRST_RULE <= rule <= NEWEST_RULE:
        raise CalculationError(f"Its fingerprint follows rule {rule}. Install a newer Firedamp.")
    # Through JSON and back, as a stored run goes: 90 and 90.0 must hash alike.
    inputs = _in_service(msgspec.json.decode(msgspec.json.encode(scope.inputs), type=Inputs), scope)
    inputs = replace(inputs, fingerprint_rule=rule)
    keys = sorted(channel.key for channel in inputs.channels if len(scope.readings[channel.key]))
    parts = {
        "setup": _setup(inputs, scope),
        "parameters": _unordered(_parameter(each, scope) for each in inputs.parameters),
        "readings": {key: _hash_readings(scope.readings[key]) for key in keys},
        "calibrations": [
            _unordered(inputs.meters),
            {
                each.key: _installations(each, scope.extents[each.key])
                for each in inputs.channels
                if each.installations
            },
            # By number alone: what an earlier state would cost moves with each later calibration.
            *(each.number for each in inputs.meter_changes),
        ],
        "substitutions": inputs.substitutions,
    }
    if inputs.repairs or inputs.release_events:
        parts["setup"] = [parts["setup"], inputs.repairs, inputs.release_events]
    if inputs.questions or inputs.estimates:
        asked = [(each.message, each.channels, each.spans) for each in inputs.questions]
        parts["readings"] = [parts["readings"], _unordered(asked), inputs.estimates]
    hashes = {cause: _hash(part) for cause, part in parts.items()}
    return {"methodology": _methodology_hash(inputs)} | hashes


def _methodology_hash(inputs: Inputs) -> str:
    if inputs.fingerprint_rule == FIRST_RULE:
        return _hash(inputs.methodology_text)
    try:
        return f"{inputs.fingerprint_rule}:{substance_hash(inputs.methodology_text)}"
    except MethodologyError as error:
        raise CalculationError(str(error)) from error


def _in_service(inputs: Inputs, scope: Scope) -> Inputs:
    """An asset that starts next year, with all that belongs to it, is no part of this year."""
    period = period_of(inputs)
    idle = {
        asset.key
        for asset in inputs.assets
        if asset.in_service
        and not spans.overlap(spans.of_days(asset.in_service, inputs.time_zone), period)
    }
    idle -= _still_emitting(inputs, scope)
    channels = tuple(each for each in inputs.channels if each.asset not in idle)
    tags = {each.meter for channel in channels for each in channel.installations}
    return replace(
        inputs,
        assets=tuple(each for each in inputs.assets if each.key not in idle),
        parameters=tuple(each for each in inputs.parameters if each.asset not in idle),
        channels=channels,
        meters=tuple(each for each in inputs.meters if each.tag in tags),
    )


def _still_emitting(inputs: Inputs, scope: Scope) -> set[str]:
    """An emission that is read while its asset is out of service blocks, so it bears on the run."""
    declared = methodology_of(inputs).inputs
    return {
        channel.asset
        for channel in inputs.channels
        if channel.input in declared
        and declared[channel.input].emits
        and scope.readings[channel.key].values.any()
    }


def _setup(inputs: Inputs, scope: Scope) -> list[Any]:
    return [
        _time_zone(inputs, scope),
        inputs.first_day,
        inputs.last_day,
        inputs.options,
        inputs.carried_balance_t + 0.0,
        _unordered(_asset(each, scope) for each in inputs.assets),
        _unordered(replace(each, installations=()) for each in inputs.channels),
        _unordered(replace(each, days=_clipped(each.days, scope)) for each in inputs.waivers),
        *([{"uncreditable_days": inputs.uncreditable_days}] if inputs.uncreditable_days else []),
        *([{"grid": inputs.grid}] if inputs.grid else []),
        *([guarded] if (guarded := _for_guards(inputs)) else []),
    ]


def _time_zone(inputs: Inputs, scope: Scope) -> object:
    """From rule 2 on, new time zone rules change a fingerprint if they move the clocks in it."""
    name = name_of(inputs.time_zone)
    if inputs.fingerprint_rule == FIRST_RULE:
        return name
    start_ms, end_ms = spans.hull(scope.time)
    offsets = offsets_between(zone_info(inputs.time_zone), start_ms // 1000, end_ms // 1000)
    return [name, [(each.since_s, each.east_s) for each in offsets]]


def _for_guards(inputs: Inputs) -> dict[str, Any]:
    """Return what is pinned only for some methodologies, without what this run has not."""
    stopped: dict[str, Spans] = {}
    for each in inputs.stoppages:
        own = spans.intersection(spans.between(each.start_ms, each.end_ms), period_of(inputs))
        stopped[each.asset] = spans.union([own, stopped.get(each.asset, spans.NEVER)])
    pinned = {
        "stoppages": {asset: spans.as_tuples(when) for asset, when in stopped.items()},
        "crediting_starts": inputs.crediting_starts and inputs.crediting_starts.year,
        "earlier_creditable_days": inputs.earlier_creditable_days,
        "earlier_forgone_days": inputs.earlier_forgone_days,
        "earlier_reported": inputs.earlier_reported,
    }
    return {name: value for name, value in pinned.items() if value}


def _parameter(parameter: Parameter, scope: Scope) -> Parameter:
    """A laboratory's value ages from its first day, however long ago that is."""
    days = _clipped(parameter.days, scope)
    if scope.inputs.fingerprint_rule > FIRST_RULE:
        declared = methodology_of(scope.inputs).parameters.get(parameter.symbol)
        if declared and declared.valid_months:
            days = replace(days, first=parameter.days.first)
    return replace(parameter, days=days)


def _asset(asset: Asset, scope: Scope) -> Asset:
    zone = scope.inputs.time_zone
    in_service = [
        _clipped(days, scope)
        for days in sorted(asset.in_service, key=lambda days: days.first or date.min)
        if spans.overlap(spans.of_days([days], zone), scope.time)
    ]
    return replace(asset, name="", in_service=() if Days() in in_service else tuple(in_service))


def _clipped(days: Days, scope: Scope) -> Days:
    """An end that lies outside the time in question is as good as open."""
    start_ms, end_ms = spans.hull(scope.time)
    own_start_ms, own_end_ms = days_span_ms(days, scope.inputs.time_zone)
    return Days(
        first=days.first if own_start_ms > start_ms else None,
        last=days.last if own_end_ms < end_ms else None,
    )


def _installations(channel: Channel, extent: Spans) -> list[bytes]:
    return _unordered(_installation(each, *spans.hull(extent)) for each in channel.installations)


def _installation(served: Installation, start_ms: int, end_ms: int) -> Installation:
    """A swap before or after the time in question changes nothing in it."""
    if (
        served.start_ms is not None
        and served.start_ms + (served.opening_reading is not None) <= start_ms
    ):
        served = replace(served, start_ms=None, opening_reading=None)
    if served.end_ms is not None and served.end_ms - (served.closing_reading is not None) >= end_ms:
        served = replace(served, end_ms=None, closing_reading=None)
    return served


def _unordered(items: Iterable[object]) -> list[bytes]:
    return sorted(map(_canonical, items))


def _hash(value: object) -> str:
    return sha256(_canonical(value)).hexdigest()


def _canonical(value: object) -> bytes:
    return msgspec.json.encode(msgspec.to_builtins(value, str_keys=True), order="sorted")


def _hash_readings(readings: Readings) -> str:
    steps_ms = np.diff(readings.start_ms, prepend=0)
    digest = sha256(_runs(steps_ms) + _runs(readings.end_ms - readings.start_ms))
    digest.update((readings.values + 0.0).astype("<f8", copy=False).data)  # -0.0 + 0.0 is 0.0
    return digest.hexdigest()


def _runs(numbers: Ints) -> bytes:
    """Times are mostly regular, so hashing where they change is far less work than hashing all."""
    changes = np.append(0, np.flatnonzero(numbers[1:] != numbers[:-1]) + 1)
    counted = np.concatenate([[len(numbers), len(changes)], changes, numbers[changes]])
    return counted.astype("<i8").tobytes()
