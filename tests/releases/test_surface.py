"""A program that was written against a release keeps working. surface.py wrote the lists."""

import importlib
import inspect
import json
from pathlib import Path

import pytest

from tests.releases import surface

RELEASED = json.loads((Path(__file__).with_name("ed2d5d7") / "surface.json").read_text())
ABSENT = object()


def look_up(module, dotted_name):
    found = importlib.import_module(module)
    for name in dotted_name.split("."):
        fields = {}
        for declared in ("declared_fields", "_declared_fields", "declared_filters"):
            fields |= getattr(found, declared, {})
        for owner in getattr(found, "__mro__", ()):
            fields |= inspect.get_annotations(owner)
        found = getattr(found, name, None if name in fields else ABSENT)
    return found


def takes_the_same_calls(released, today):
    old, new = released.split(), today.split()
    old_names, new_names = ([word.strip(":?") for word in words] for words in (old, new))
    old_order, new_order = (
        [word.strip("?") for word in words if word[0] not in ":*"] for words in (old, new)
    )
    needed_then, needed_now = (
        {word.strip(":") for word in words if word[-1] not in "?*"} for words in (old, new)
    )
    return (
        new_order[: len(old_order)] == old_order
        and set(old_names) <= set(new_names)
        and needed_now <= needed_then
    )


@pytest.mark.parametrize(
    ("today", "holds"),
    [("a b? c? :d? :e?", True), ("a b :d?", False), ("a c? b? :d?", False), ("a b?", False)],
)
def test_only_optional_arguments_may_be_added_and_only_at_the_end(today, holds):
    assert takes_the_same_calls("a b? :d?", today) is holds


def test_every_name_is_there_and_takes_the_same_calls():
    broken = []
    for module, names in RELEASED["names"].items():
        for name, released in names.items():
            found = look_up(module, name)
            if found is ABSENT:
                broken.append(f"{module}.{name} is gone")
            elif released is not None:
                today = surface.arguments_of(found)
                if today is None or not takes_the_same_calls(released, today):
                    broken.append(f"{module}.{name} took ({released}) and takes ({today})")
    assert not broken, "\n".join(broken)


def test_every_route_and_flag_is_there():
    assert set(RELEASED["routes"]) - set(surface.routes()) == set()
    assert set(RELEASED["flags"]) - set(surface.flags()) == set()


def test_the_api_has_every_operation_and_field_and_demands_no_more():
    offered, demanded = surface.api()
    assert set(RELEASED["api"]) - set(offered) == set()
    newly = set(demanded) - set(RELEASED["demanded"])
    assert [field for field in newly if field.partition(" :")[0] in RELEASED["api"]] == []
