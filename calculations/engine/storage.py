"""Inputs, results and readings as bytes, for a stored run or an evidence pack."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

import msgspec
import numpy as np

from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Inputs
from calculations.engine.results import Results
from monitoring.readings import Readings

Stored = TypeVar("Stored", Inputs, Results)

_COLUMNS = tuple(field.name for field in fields(Readings))


def dump(value: Inputs | Results) -> bytes:
    return msgspec.json.encode(value)


def as_json(value: Inputs | Results) -> dict[str, Any]:
    return msgspec.json.decode(dump(value), type=dict)


def load_inputs(stored: bytes | str | Mapping[str, Any]) -> Inputs:
    return _load(stored, Inputs)


def load_results(stored: bytes | str | Mapping[str, Any]) -> Results:
    return _load(stored, Results)


def pack_readings(readings: Mapping[str, Readings]) -> bytes:
    """A NumPy .npz archive with one array for each "channel/column". It holds no date of its own."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for key in sorted(readings):
            for name in _COLUMNS:
                column = io.BytesIO()
                np.save(column, getattr(readings[key], name), allow_pickle=False)
                member = zipfile.ZipInfo(f"{key}/{name}.npy")
                archive.writestr(member, column.getvalue(), zipfile.ZIP_DEFLATED, compresslevel=1)
    return packed.getvalue()


def unpack_readings(packed: bytes) -> dict[str, Readings]:
    try:
        with np.load(io.BytesIO(packed), allow_pickle=False) as archive:
            keys = dict.fromkeys(name.rpartition("/")[0] for name in archive.files)
            return {key: Readings(*(archive[f"{key}/{name}"] for name in _COLUMNS)) for key in keys}
    except (ValueError, KeyError, OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise CalculationError(f"The stored readings are damaged: {error}") from error


def _load(stored: bytes | str | Mapping[str, Any], kind: type[Stored]) -> Stored:
    text = stored if isinstance(stored, bytes | str) else msgspec.json.encode(stored)
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.DecodeError as error:
        name = kind.__name__.lower()
        raise CalculationError(f"The stored {name} are damaged: {error}") from error
