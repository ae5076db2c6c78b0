"""Lays the tables of one methodology file over those of another."""

from typing import Any

from projects.errors import unknown
from projects.methodologies.errors import MethodologyError

Tables = dict[str, Any]

# Lists of tables whose entries are told apart by these keys. The first key is the entry's name.
NAMED_BY = {"checks": ("code", "label"), "notes": ("title",)}


def merge(tables: Tables, newer: Tables) -> None:
    """Set each key of `newer` in `tables`. Tables merge key by key, and a list is replaced."""
    for key, value in newer.items():
        if key == "extend":
            extend(tables.setdefault(key, {}), value, key)
        elif key in NAMED_BY and _is_list_of_tables(value) and _is_list_of_tables(tables.get(key)):
            _merge_entries(tables[key], value, NAMED_BY[key])
        else:
            _merge_value(tables, key, value)


def select(tables: Any, wanted: Any, place: str, key: str = "") -> Any:
    """Return what is wanted: all for `true`, the entries in a list, or a choice from each table."""
    if wanted is True:
        return tables
    wanted = _choice(tables, wanted, place, key)
    if isinstance(tables, list):
        return [entry for entry in tables if _name(entry, key) in wanted]
    return {name: select(tables[name], wanted[name], f"{place}.{name}", name) for name in wanted}


def leave_out(tables: Any, unwanted: Any, place: str, key: str = "") -> None:
    """Remove what is unwanted, which is written as for `select`."""
    unwanted = _choice(tables, unwanted, place, key)
    if isinstance(tables, list):
        tables[:] = [entry for entry in tables if _name(entry, key) not in unwanted]
        return
    for name, inner in unwanted.items():
        if inner is True:
            del tables[name]
        else:
            leave_out(tables[name], inner, f"{place}.{name}", name)


def extend(tables: Tables, additions: Tables, place: str) -> None:
    """Add to the lists in `tables` the items that they lack."""
    for key, added in additions.items():
        present = tables.setdefault(key, {} if isinstance(added, dict) else [])
        if isinstance(added, dict) and isinstance(present, dict):
            extend(present, added, f"{place}.{key}")
        elif isinstance(added, list) and isinstance(present, list):
            present.extend([item for item in added if item not in present])
        else:
            raise MethodologyError([f"{place}.{key}: Only a list can be extended, with a list."])


def is_table(value: Any) -> bool:
    """Return whether TOML writes a value under a heading: a table, or a list of tables."""
    return isinstance(value, dict) or _is_list_of_tables(value)


def _merge_value(tables: Tables, key: str, value: Any) -> None:
    if isinstance(value, dict) and isinstance(tables.get(key), dict):
        for inner_key, inner_value in value.items():
            _merge_value(tables[key], inner_key, inner_value)
    else:
        tables[key] = value


def _merge_entries(entries: list[Tables], newer: list[Tables], keys: tuple[str, ...]) -> None:
    """An entry changes every older one that has its names, and is added if there is none."""
    older = list(entries)
    for entry in newer:
        names = {key: entry[key] for key in keys if key in entry}
        same = [each for each in older if names and names.items() <= each.items()]
        for each in same:
            each.update(entry)
        if not same:
            entries.append(entry)


def _choice(tables: Any, chosen: Any, place: str, key: str) -> Tables:
    """Return a choice as a table by name, after making sure that each name exists."""
    if isinstance(chosen, list) and all(isinstance(name, str) for name in chosen):
        chosen = dict.fromkeys(chosen, True)
    if not isinstance(chosen, dict) or not isinstance(tables, dict | list):
        raise MethodologyError([f"{place}: Write true for all of it, or a list of its entries."])
    names = [_name(entry, key) for entry in tables]
    if faults := [unknown("entry", name, names) for name in chosen if name not in names]:
        raise MethodologyError(f"{place}: {fault}" for fault in faults)
    return chosen


def _name(entry: Any, key: str) -> str:
    if isinstance(entry, dict) and key in NAMED_BY:
        return str(entry.get(NAMED_BY[key][0], ""))
    return str(entry)


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)
