"""Inputs and results as bytes, for a stored run or an evidence pack."""

from collections.abc import Mapping
from typing import Any, TypeVar

import msgspec

from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Inputs
from calculations.engine.results import Results
from projects.time_zones import as_pinned

Stored = TypeVar("Stored", Inputs, Results)


def dump(value: Inputs | Results) -> bytes:
    return msgspec.json.encode(value)


def as_json(value: Inputs | Results) -> dict[str, Any]:
    return msgspec.json.decode(dump(value), type=dict)


def load_inputs(stored: bytes | str | Mapping[str, Any]) -> Inputs:
    """Their time zone keeps the pinned offsets, whatever rules are installed now."""
    inputs = _load(stored, Inputs)
    try:
        zone = as_pinned(inputs.time_zone, inputs.zone_offsets)
    except (ValueError, KeyError) as error:
        raise CalculationError(f"The stored inputs are damaged: {error}") from error
    return msgspec.structs.replace(inputs, time_zone=zone)


def load_results(stored: bytes | str | Mapping[str, Any]) -> Results:
    return _load(stored, Results)


def _load(stored: bytes | str | Mapping[str, Any], kind: type[Stored]) -> Stored:
    text = stored if isinstance(stored, bytes | str) else msgspec.json.encode(stored)
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.DecodeError as error:
        name = kind.__name__.lower()
        raise CalculationError(f"The stored {name} are damaged: {error}") from error
