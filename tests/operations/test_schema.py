import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from mrv_site import schema
from projects.errors import Refusal


def test_a_database_of_a_newer_version_is_refused(db):
    MigrationRecorder(connection).record_applied("projects", "9999_from_the_future")
    with pytest.raises(Refusal, match=r"newer version.*9999_from_the_future"):
        schema.make_current(may_upgrade=True)


def test_a_shared_database_is_upgraded_only_on_request(db):
    MigrationRecorder(connection).record_unapplied("sessions", "0001_initial")
    with connection.cursor() as cursor:
        cursor.execute("DROP TABLE django_session")

    with pytest.raises(Refusal, match="Run `mrv migrate`"):
        schema.make_current(may_upgrade=False)
    assert "django_session" not in connection.introspection.table_names()

    schema.make_current(may_upgrade=True)
    assert "django_session" in connection.introspection.table_names()
