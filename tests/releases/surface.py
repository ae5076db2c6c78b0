"""Lists the public names, arguments, routes, flags and JSON fields of the code that is installed.

Run as a script inside a release's checkout, it prints that release's list.
"""

import ast
import importlib
import inspect
import json
from pathlib import Path

PACKAGES = ("projects", "monitoring", "calculations", "reports", "mrv_site")
FROM_POSITIONS = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def arguments_of(function):
    """Return them as text: `?` follows an optional one, and `:` leads one that needs its name."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    words = []
    for each in parameters:
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            words.append("*" if each.kind == each.VAR_POSITIONAL else "**")
        elif not each.name.startswith("_"):
            lead = "" if each.kind in FROM_POSITIONS else ":"
            words.append(lead + each.name + ("" if each.default is each.empty else "?"))
    return " ".join(words)


def defined_in(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            yield node.target.id, node
        elif isinstance(node, ast.Assign):
            yield from ((each.id, node) for each in node.targets if isinstance(each, ast.Name))


def members_of(owner, body, prefix=""):
    for name, node in defined_in(body):
        if name.startswith("_") or name == "Meta":
            continue
        value = getattr(owner, name, None)
        is_callable = isinstance(node, ast.FunctionDef | ast.ClassDef) and callable(value)
        yield prefix + name, arguments_of(value) if is_callable else None
        if isinstance(node, ast.ClassDef):
            yield from members_of(value, node.body, f"{prefix}{name}.")


def names(root):
    found = {}
    for package in PACKAGES:
        for path in sorted((root / package).rglob("*.py")):
            parts = path.relative_to(root).with_suffix("").parts
            if "migrations" in parts or parts[-1] == "__main__":
                continue
            module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
            own = dict.fromkeys(getattr(module, "__all__", ()))
            own |= members_of(module, ast.parse(path.read_text()).body)
            if own:
                found[module.__name__] = own
    return found


def routes(patterns=None, prefix=""):
    from django.urls import get_resolver

    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, f"{prefix}{each.pattern}")
        else:
            yield f"{each.name} {prefix}{each.pattern}"


def flags():
    from django.core.management import get_commands, load_command_class

    for name, app in get_commands().items():
        if app in PACKAGES:
            yield from _flags(name, load_command_class(app, name).create_parser("mrv", name))


def _flags(command, parser):
    for action in parser._actions:
        yield from (f"{command} {flag}" for flag in action.option_strings or [action.dest])
        if isinstance(action.choices, dict):
            for name, own in action.choices.items():
                yield from _flags(f"{command} {name}", own)


def api():
    """Return the API's operations with their fields, and the fields that a request must have."""
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(request=None, public=True)
    components = schema["components"]["schemas"]
    offered = [
        f"{key}.{field}" for key, c in components.items() for field in c.get("properties", ())
    ]
    demanded = []
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            name = f"{method} {path}"
            offered.append(name)
            offered += [
                f"{name} ?{each['name']}"
                for each in operation.get("parameters", ())
                if each["in"] == "query"
            ]
            for content in operation.get("requestBody", {}).get("content", {}).values():
                body = content["schema"]
                body = components.get(body.get("$ref", "").rpartition("/")[2], body)
                offered += [f"{name} :{field}" for field in body.get("properties", ())]
                demanded += [f"{name} :{field}" for field in body.get("required", ())]
    return sorted(set(offered)), sorted(set(demanded))


if __name__ == "__main__":
    import django

    django.setup()
    offered, demanded = api()
    surface = {"names": names(Path.cwd()), "routes": list(routes()), "flags": list(flags())}
    print(
        json.dumps(
            surface | {"api": offered, "demanded": demanded}, indent=0, separators=(",", ":")
        )
    )
