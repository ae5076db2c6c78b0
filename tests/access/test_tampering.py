"""What SQL cannot do, and what `mrv audit` finds when the triggers are switched off."""

import re
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection, transaction

from calculations.models.runs import Run
from monitoring.models.calibrations import Calibration
from monitoring.models.deliveries import Block, Delivery
from monitoring.models.journal import JournalEntry
from mrv_site.management.commands.audit import _faults
from projects.models import AuditEvent, EditableRecord, Project
from projects.models.base import Audited
from projects.models.files import storage_name
from reports.models.signatures import Signature
from tests.access.world import World


@pytest.fixture
def world(db, tmp_path):
    world = World(tmp_path, "ours")
    execute("SET CONSTRAINTS ALL IMMEDIATE")
    return world


def execute(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def test_the_database_refuses_to_change_evidence_or_to_delete_any_record(world):
    kept = [
        m
        for m in apps.get_models()
        if issubclass(m, Audited | AuditEvent | Block) and m._base_manager.exists()
    ]
    assert {Block, Delivery, Run, Signature, AuditEvent, Calibration, JournalEntry} < set(kept)
    for model in kept:
        table = model._meta.db_table
        statements = [f"DELETE FROM {table}", f"TRUNCATE {table} CASCADE"]
        if not issubclass(model, EditableRecord | Project):
            statements.append(f"UPDATE {table} SET id = id")
        for sql in statements:
            with pytest.raises(DatabaseError, match="pgtrigger"):
                execute(sql)


def test_a_verified_report_cannot_be_updated(site):
    site.report(signatures=3)
    with pytest.raises(DatabaseError, match="pgtrigger"):
        execute("UPDATE reports_report SET state = 'draft'")


def test_the_audit_finds_what_was_done_behind_the_triggers(world):
    assert list(_faults(world.project)) == []
    for sql, fault in [
        (
            "UPDATE monitoring_block SET numbers = set_byte(numbers, 6, 1)",
            "readings of delivery .* altered",
        ),
        ("UPDATE monitoring_block SET end_ms = 0", "readings of delivery .* altered"),
        ("DELETE FROM monitoring_block", "readings of delivery .* deleted"),
        ("UPDATE calculations_run SET stored_results = stored_results || ' '", "run .* altered"),
        ("UPDATE reports_signature SET name = 'Someone'", "signature .* altered: name"),
        ("DELETE FROM reports_signature", "signature .* deleted"),
        ("UPDATE projects_parametervalue SET value = 0", "parameter value .* altered: value"),
        ("UPDATE projects_auditevent SET reason = 'x' WHERE sequence = 3", "event 3 was altered"),
        ("DELETE FROM projects_auditevent WHERE sequence = 3", "events 3 to 3 are missing"),
    ]:
        with transaction.atomic():
            execute(f"SET LOCAL session_replication_role = replica; {sql}")
            assert re.search(fault, "\n".join(_faults(world.project))), sql
            transaction.set_rollback(True)


def test_the_audit_finds_an_altered_file(site):
    file = site.paper("only in this test.txt")
    Path(default_storage.path(storage_name(file.sha256))).write_bytes(b"other")
    assert "“only in this test.txt”" in next(_faults(site.project))
