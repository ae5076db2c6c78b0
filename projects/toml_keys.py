"""Holds a TOML file's keys against the typed tables that it is read into. No Django."""

from collections.abc import Iterator
from typing import Any

from msgspec import inspect

from projects.errors import unknown


def key_faults(data: Any, expected: inspect.Type, place: str = "") -> Iterator[str]:
    """Unknown and missing keys. A table that is one of many by name gets that name as its `key`
    or `symbol` on the way."""
    match expected, data:
        case inspect.UnionType(types), _:
            for member in types:
                yield from key_faults(data, member, place)
        case inspect.ListType(item_type) | inspect.VarTupleType(item_type), list():
            for number, item in enumerate(data, 1):
                yield from key_faults(item, item_type, f"{place} {number}")
        case inspect.DictType(value_type=value_type), dict():
            for name, item in data.items():
                if isinstance(value_type, inspect.StructType) and isinstance(item, dict):
                    item["key" if "key" in value_type.cls.__struct_fields__ else "symbol"] = name
                yield from key_faults(item, value_type, f"{place}.{name}")
        case inspect.StructType(), dict():
            yield from _table_faults(data, expected, place)


def _table_faults(data: dict[str, Any], expected: inspect.StructType, place: str) -> Iterator[str]:
    fields = {field.encode_name: field for field in expected.fields}
    where = f"{place.lstrip('.')}: " if place else ""
    for name, item in data.items():
        if name in fields:
            yield from key_faults(item, fields[name].type, f"{place}.{name}")
        else:
            yield where + unknown("key", name, fields)
    for name, field in fields.items():
        if field.required and name not in data:
            yield f"{where}“{name}” is missing. Add it."
