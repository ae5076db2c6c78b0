"""Every route that the application has, with the methods that it answers."""

from typing import NamedTuple

from django.urls import URLResolver, get_resolver


class Route(NamedTuple):
    method: str
    name: str
    arguments: tuple[str, ...]
    model: type | None

    def __str__(self):
        return f"{self.method}:{self.name}"


def all_routes(patterns=None, namespace="", arguments=()):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        own = (*arguments, *each.pattern.converters)
        if isinstance(each, URLResolver):
            yield from all_routes(
                each.url_patterns, f"{each.namespace}:" if each.namespace else namespace, own
            )
            continue
        view = getattr(each.callback, "view_class", None) or getattr(each.callback, "cls", None)
        model = getattr(each.callback, "view_initkwargs", {}).get("model") or getattr(
            view, "model", None
        )
        model = model or getattr(getattr(view, "queryset", None), "model", None)
        methods = getattr(each.callback, "actions", None) or [
            m for m in getattr(view, "http_method_names", []) if hasattr(view, m)
        ]
        for method in methods or ["get"]:
            if method not in ("head", "options"):
                yield Route(method.upper(), namespace + each.name, own, model)
