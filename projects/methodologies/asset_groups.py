"""Asset groups: what several kinds of asset have in common is written once.

A kind joins with `groups = [...]`. It then has the group's inputs and parameters, and the group's
name stands for it in any `assets` list. The composed text names only kinds.
"""

from typing import Any

import msgspec

from projects.errors import unknown
from projects.methodologies.errors import MethodologyError
from projects.methodologies.merging import Tables, extend


class AssetGroup(msgspec.Struct, forbid_unknown_fields=True, omit_defaults=True):
    inputs: list[str] = []
    one_of: list[list[str]] = []
    parameters: list[str] = []


def expand_groups(tables: Tables) -> None:
    """Give each kind what its groups have, and replace each group's name by its kinds."""
    groups = _checked(tables.pop("asset_groups", {}), dict[str, AssetGroup], "asset_groups")
    kinds = _checked(tables.get("asset_kinds", {}), dict[str, dict[str, Any]], "asset_kinds")
    members: dict[str, list[str]] = {name: [] for name in groups}
    for key in kinds:
        kind = tables["asset_kinds"][key]
        for name in _checked(kind.pop("groups", []), list[str], f"asset_kinds.{key}.groups"):
            if name not in groups:
                raise MethodologyError([f"{key}: {unknown('asset group', name, groups)}"])
            members[name].append(key)
            _join(key, kind, groups[name])
    for name, keys in members.items():
        if name in kinds:
            raise MethodologyError(
                [f"{name}: A group and a kind of asset each need their own name."]
            )
        if not keys:
            raise MethodologyError([f'{name}: Give at least one asset kind groups = ["{name}"].'])
    _replace_names(tables, members)


def _join(key: str, kind: Tables, group: AssetGroup) -> None:
    """The group's inputs come before the kind's own, and its parameters after them."""
    own_inputs = kind.pop("inputs", [])
    extend(kind, msgspec.to_builtins(group), f"asset_kinds.{key}")
    extend(kind, {"inputs": own_inputs}, f"asset_kinds.{key}")


def _replace_names(value: Any, members: dict[str, list[str]]) -> None:
    if isinstance(value, dict):
        if isinstance(names := value.get("assets"), list):
            kinds = (kind for name in names for kind in members.get(str(name), [str(name)]))
            value["assets"] = list(dict.fromkeys(kinds))
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            _replace_names(item, members)


def _checked(value: Any, expected: Any, place: str) -> Any:
    try:
        return msgspec.convert(value, expected)
    except msgspec.ValidationError as error:
        raise MethodologyError([f"{place}: {error}."]) from error
