"""Runs one command, with a database that is up and migrated if it needs one."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connections

from mrv_site import schema
from mrv_site.embedded import Postgres

from . import catalogue, environment

# Other packages' commands cannot say `needs_database = False` themselves.
WITHOUT_DATABASE = {
    "check",
    "collectstatic",
    "compilemessages",
    "diffsettings",
    "findstatic",
    "makemessages",
    "sendtestemail",
    "spectacular",
}
# These must find the tables as they are.
MANAGE_SCHEMA = {"migrate", "makemigrations", "showmigrations", "sqlmigrate", "dbshell", "restore"}
DJANGO_FLAGS = {
    "--version",
    "--verbosity",
    "--settings",
    "--pythonpath",
    "--traceback",
    "--no-color",
    "--force-color",
}


def run(name: str, arguments: list[str], embedded_database: Postgres | None) -> None:
    command = catalogue.load(name)
    options = _parse(command, name, arguments)
    environment.require_shared_servers(name)
    with ExitStack() as stack:
        if getattr(command, "needs_database", name not in WITHOUT_DATABASE):
            stack.enter_context(_database(embedded_database))
            if name == "migrate":
                stack.enter_context(schema.locked())
            elif name not in MANAGE_SCHEMA:
                # Others may be running on a shared database, so upgrading it is a deliberate step.
                schema.make_current(may_upgrade=embedded_database is not None or name == "serve")
        command.execute(*options.pop("args", ()), **options)


def _parse(command: BaseCommand, name: str, arguments: list[str]) -> dict[str, Any]:
    if catalogue.is_ours(name):
        command.suppressed_base_arguments = DJANGO_FLAGS
        command.requires_system_checks = []
    parser = command.create_parser("mrv", name)
    try:
        options = vars(parser.parse_args(arguments))
    except CommandError as error:
        problem = str(error).removeprefix("Error: ")
        raise CommandError(f"{problem}\n{parser.format_usage().rstrip()}") from None
    # The checks import every view, which takes longer than most commands do.
    return options | {"skip_checks": True}


@contextmanager
def _database(embedded: Postgres | None) -> Iterator[None]:
    with ExitStack() as stack:
        if embedded:
            stack.enter_context(embedded.joined())
        stack.callback(connections.close_all)
        yield
