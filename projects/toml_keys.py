"""Holds a TOML file's keys and values against the typed tables that it is read into. No Django."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from msgspec import ValidationError, convert, inspect

from projects.errors import unknown

# What each type accepts, its contents aside, and how a person would write it.
WRITTEN_AS: dict[type[inspect.Type], tuple[type, str]] = {
    inspect.StrType: (str, "text in quotes"),
    inspect.IntType: (int, "a whole number without quotes"),
    inspect.FloatType: (float, "a number without quotes"),
    inspect.BoolType: (bool, "true or false"),
    inspect.DateType: (date, "a date such as 2024-12-31"),
    inspect.ListType: (list, "a list"),
    inspect.VarTupleType: (list, "a list"),
    inspect.DictType: (dict, "a table"),
    inspect.StructType: (dict, "a table"),
}


def key_faults(data: Any, expected: inspect.Type, place: str = "") -> Iterator[str]:
    """Unknown and missing keys, and values of the wrong kind. A table that is one of many by name
    gets that name as its `key` or `symbol` on the way."""
    members = expected.types if isinstance(expected, inspect.UnionType) else (expected,)
    members = tuple(each for each in members if not isinstance(each, inspect.NoneType))
    match next((each for each in members if _fits(data, each)), None), data:
        case None, _:
            wanted = " or ".join(map(_wording, members))
            yield f"{place.lstrip('.')}: {_quoted(data)} does not fit. Write {wanted}."
        case inspect.ListType(item_type) | inspect.VarTupleType(item_type), list():
            for number, item in enumerate(data, 1):
                yield from key_faults(item, item_type, f"{place} {number}")
        case inspect.DictType(value_type=value_type), dict():
            for name, item in data.items():
                if isinstance(value_type, inspect.StructType) and isinstance(item, dict):
                    item["key" if "key" in value_type.cls.__struct_fields__ else "symbol"] = name
                yield from key_faults(item, value_type, f"{place}.{name}")
        case inspect.StructType() as table, dict():
            yield from _table_faults(data, table, place)


def _fits(data: Any, expected: inspect.Type) -> bool:
    if isinstance(expected, inspect.LiteralType):
        return any(data == value and type(data) is type(value) for value in expected.values)
    try:
        convert(data, WRITTEN_AS[type(expected)][0] if type(expected) in WRITTEN_AS else Any)
    except ValidationError:
        return False
    return True


def _wording(expected: inspect.Type) -> str:
    if isinstance(expected, inspect.LiteralType):
        return " or ".join(map(_quoted, expected.values))
    return WRITTEN_AS[type(expected)][1]


def _quoted(data: Any) -> str:
    if isinstance(data, list | dict):
        return "a list" if isinstance(data, list) else "a table"
    return f'"{data}"' if isinstance(data, str) else str(data).lower()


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
