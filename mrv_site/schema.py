"""Keeps the database's tables at this version's migrations."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from projects.errors import Refusal

Migration = tuple[str, str]

ADVISORY_LOCK = int.from_bytes(b"firedamp")


@contextmanager
def locked() -> Iterator[None]:
    """Lets one process at a time change the tables, on whichever host it runs."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
    try:
        yield
    finally:
        if connection.connection is not None and connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [ADVISORY_LOCK])


def make_current(*, may_upgrade: bool) -> None:
    """Sets up a new database; migrates an older one if allowed; refuses a newer one."""
    if _is_current(MigrationLoader(connection)):
        return
    with locked():
        loader = MigrationLoader(connection)
        if _is_current(loader):
            return
        if loader.applied_migrations and not may_upgrade:
            raise Refusal(
                "The database belongs to an older version of Firedamp. "
                "Run `mrv migrate` to upgrade it."
            )
        step = "Upgrading" if loader.applied_migrations else "Setting up"
        print(f"{step} the database…", file=sys.stderr)
        migrate()


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0, stdout=io.StringIO())


def unknown_migrations(applied: set[Migration], loader: MigrationLoader) -> list[str]:
    """Those that only a newer version has. An app that we no longer install does not count."""
    known = set(loader.disk_migrations)
    known.update(*(migration.replaces for migration in loader.disk_migrations.values()))
    return sorted(f"{app}.{name}" for app, name in applied - known if app in loader.migrated_apps)


def _is_current(loader: MigrationLoader) -> bool:
    applied = set(loader.applied_migrations)
    if unknown := unknown_migrations(applied, loader):
        raise Refusal(
            f"The database belongs to a newer version of Firedamp (it has {unknown[0]}). "
            "Install that version, or restore an older backup into an empty instance."
        )
    return applied.issuperset(loader.graph.nodes)
