"""Which commands there are."""

import difflib
import textwrap

from django.core.management import BaseCommand, CommandError, get_commands, load_command_class

OUR_APPS = {"projects", "monitoring", "calculations", "reports", "mrv_site"}
GROUPS = {
    "Start": ("demo", "serve", "create-admin"),
    "Work with data": (
        "load",
        "import",
        "inspect",
        "calculate",
        "export",
        "export-folder",
        "replay",
    ),
    "Look after an instance": ("audit", "backup", "restore"),
    "Deploy": ("migrate", "web", "worker", "beat"),
}
INTERNAL = {"load-demo", "makemessages"}
SUMMARIES = {"migrate": "Bring the database up to this version"}


def is_ours(name: str) -> bool:
    return get_commands().get(_module(name)) in OUR_APPS


def load(name: str) -> BaseCommand:
    app = get_commands().get(_module(name))
    if app is None:
        nearest = difflib.get_close_matches(name, _listed(), n=1)
        hint = f"Did you mean `mrv {nearest[0]}`? " if nearest else ""
        raise CommandError(f"There is no command {name!r}. {hint}`mrv --help` lists them all.")
    return load_command_class(app, _module(name))


def overview() -> str:
    listed = _listed()
    grouped = {name for names in GROUPS.values() for name in names}
    lines = ["Firedamp: monitoring, reporting and verification of emission reductions", ""]
    lines += ["usage: mrv COMMAND [options]", ""]
    for title, names in {**GROUPS, "More": sorted(listed - grouped)}.items():
        if rows := [_row(name) for name in names if name in listed]:
            lines += [f"{title}:", *rows, ""]
    return "\n".join(
        [*lines, "`mrv COMMAND --help` explains one; `mrv --version` names this release."]
    )


def _module(name: str) -> str:
    return name.replace("-", "_")


def _listed() -> set[str]:
    ours = {name.replace("_", "-") for name in get_commands() if is_ours(name)}
    return (ours - INTERNAL) | set(SUMMARIES)


def _row(name: str) -> str:
    summary = SUMMARIES.get(name) or str(load(name).help).split(". ")[0].rstrip(".")
    return textwrap.fill(summary, 100, initial_indent=f"  {name:<17}", subsequent_indent=" " * 19)
