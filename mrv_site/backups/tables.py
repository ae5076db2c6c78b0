"""Rows out of the database and back into it."""

from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from mrv_site.schema import Migration
from projects.models import Project, User

from . import archive as archives
from .manifest import Table, table_member

# A copy of these would let whoever reads the backup act as a signed-in user.
NOT_BACKED_UP = {"django_session"}

_quote = connection.ops.quote_name


def our_tables() -> list[str]:
    return sorted(connection.introspection.django_table_names(only_existing=True))


def instance_is_empty() -> bool:
    existing = our_tables()
    return not any(
        model._meta.db_table in existing and model._base_manager.exists()
        for model in (User, Project)
    )


def lock_all() -> None:
    with connection.cursor() as cursor:
        for name in our_tables():
            cursor.execute(f"LOCK TABLE {_quote(name)}")


@contextmanager
def snapshot() -> Iterator[None]:
    """Inside, every query sees the database as of one instant, and no writer is kept waiting."""
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SET LOCAL statement_timeout = 0")
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        cursor.execute("SET LOCAL DateStyle = ISO")
        cursor.execute("SET LOCAL extra_float_digits = 3")
        yield


def dump(archive: ZipFile) -> list[Table]:
    return [_dump_table(archive, name) for name in our_tables() if name not in NOT_BACKED_UP]


def rebuild(migrations: list[Migration]) -> None:
    """Replaces the tables with empty ones, shaped as they were after these migrations."""
    with connection.cursor() as cursor:
        for name in [*our_tables(), "django_migrations"]:
            cursor.execute(f"DROP TABLE IF EXISTS {_quote(name)} CASCADE")
    executor = MigrationExecutor(connection)
    graph, wanted = executor.loader.graph, set(migrations)
    in_order = executor.migration_plan(graph.leaf_nodes(), clean_start=True)
    plan = [step for step in in_order if (step[0].app_label, step[0].name) in wanted]
    executor.migrate(graph.leaf_nodes(), plan=plan)


def load(archive: ZipFile, tables: list[Table]) -> None:
    """With our triggers off, so that rows return as they were. Foreign keys are still checked."""
    existing = set(connection.introspection.table_names())
    tables = [table for table in tables if table.name in existing]  # not those of a retired app
    names = [_quote(table.name) for table in tables]
    connection.check_constraints()
    with connection.cursor() as cursor:
        for name in names:
            cursor.execute(f"ALTER TABLE {name} DISABLE TRIGGER USER")
        cursor.execute(f"TRUNCATE {', '.join(names)}")  # a migration may have added rows
        for table in tables:
            _load_table(archive, table)
        connection.check_constraints()
        for name in names:
            cursor.execute(f"ALTER TABLE {name} ENABLE TRIGGER USER")
        cursor.execute(f"ANALYZE {', '.join(names)}")


def _dump_table(archive: ZipFile, name: str) -> Table:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT attname, pg_sequence_last_value(pg_get_serial_sequence(%(table)s, attname))"
            " FROM pg_attribute WHERE attrelid = %(table)s::regclass"
            " AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum",
            {"table": _quote(name)},
        )
        last_id_by_column = dict(cursor.fetchall())
        columns = list(last_id_by_column)
        with (
            connection.wrap_database_errors,
            cursor.copy(f"COPY {_columns_of(name, columns)} TO STDOUT") as copy,
        ):
            sha256 = archives.add(archive, table_member(name), copy)
        last_ids = {column: last for column, last in last_id_by_column.items() if last}
        return Table(name, columns, cursor.rowcount, sha256, last_ids)


def _load_table(archive: ZipFile, table: Table) -> None:
    with connection.cursor() as cursor:
        with (
            connection.wrap_database_errors,
            archive.open(table.member) as rows,
            cursor.copy(f"COPY {_columns_of(table.name, table.columns)} FROM STDIN") as copy,
        ):
            for chunk in archives.chunks(rows):
                copy.write(chunk)
        # Not max(id): the audit trail names deleted records, whose ids must not come round again.
        for column, last_id in table.last_ids.items():
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [_quote(table.name), column, last_id],
            )


def _columns_of(table: str, columns: list[str]) -> str:
    escaped = (_quote(column.replace('"', '""')) for column in columns)
    return f"{_quote(table)} ({', '.join(escaped)})"
