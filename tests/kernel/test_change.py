import hashlib
import json
from datetime import date

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

from monitoring.models.periods import MonitoringPeriod
from projects.errors import Conflict, Forbidden, Refusal
from projects.models import Asset, AuditEvent, EditableRecord, FixedRecord, ParameterValue, Role
from projects.services.access import COMMAND_LINE
from projects.services.change import changing
from projects.services.files import store_file
from tests.fixtures.people import make_project


def add(project, record):
    with changing(COMMAND_LINE, project) as change:
        return change.add(record)


def test_a_change_records_who_before_after_and_why(project, team):
    asset = add(project, Asset(key="flare", kind="flare", name="Old"))
    with changing(team.project_manager, project, Role.PROJECT_MANAGER) as change:
        change.update(asset, {"name": "New"}, reason="Renamed on site")
    event, previous = AuditEvent.objects.filter(project=project)[:2]
    assert (event.user, event.reason) == (team.project_manager, "Renamed on site")
    assert event.changes == [("name", "Old", "New")]
    assert event.previous_hash == previous.hash
    assert event.hash == event.compute_hash()


def test_a_role_that_is_not_named_is_refused(project, team):
    with (
        pytest.raises(Forbidden, match="project manager"),
        changing(team.operator, project, Role.PROJECT_MANAGER),
    ):
        pass


def test_the_second_of_two_editors_gets_a_conflict(project, team):
    asset = add(project, Asset(key="flare", kind="flare"))
    with changing(team.project_manager, project) as change:
        change.update(asset, {"name": "First"}, revision=1)
    with (
        pytest.raises(Conflict, match="Project manager changed"),
        changing(team.administrator, project) as change,
    ):
        change.update(asset, {"name": "Second"}, revision=1)
    assert Asset.objects.get().name == "First"


def test_a_record_cannot_point_into_another_project(project):
    foreign = add(make_project("other"), Asset(key="flare", kind="flare"))
    with pytest.raises(Refusal, match="not part of this project"):
        add(project, ParameterValue(symbol="Eff_COAL", asset=foreign, value=90, unit="%"))


def test_periods_may_touch_but_not_share_a_day(project):
    add(project, MonitoringPeriod(first_day=date(2012, 1, 1), last_day=date(2012, 1, 31)))
    add(project, MonitoringPeriod(first_day=date(2012, 2, 1), last_day=date(2012, 2, 29)))
    with pytest.raises(Refusal, match="another period"):
        add(project, MonitoringPeriod(first_day=date(2012, 2, 29), last_day=date(2012, 3, 31)))


def test_the_database_refuses_two_values_of_a_parameter_on_one_day(project):
    asset = add(project, Asset(key="winter", kind="boiler"))
    value = {"value": 1, "unit": "%"}
    add(project, ParameterValue(symbol="Eff_COAL", last_day=date(2012, 1, 1), **value))
    add(project, ParameterValue(symbol="Eff_COAL", asset=asset, **value))
    add(project, ParameterValue(symbol="Eff_HEAT", **value))
    with pytest.raises(DatabaseError, match="one_parameter_value_a_day"):
        ParameterValue.objects.create(
            project=project, symbol="Eff_COAL", first_day=date(2012, 1, 1), **value
        )


def test_a_file_is_kept_under_its_hash_with_a_harmless_name(project):
    file = store_file(COMMAND_LINE, project, "../../a\r\nb.csv", b"1,2\n")
    assert (file.name, file.read()) == ("ab.csv", b"1,2\n")
    assert file.sha256 == hashlib.sha256(b"1,2\n").hexdigest()
    assert json.loads(AuditEvent.objects.first().after)["sha256"] == file.sha256


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE projects_auditevent SET reason = 'x'",
        "DELETE FROM projects_auditevent",
        "TRUNCATE projects_auditevent",
        "DELETE FROM projects_creditingperiod",
    ],
)
def test_the_database_refuses_to_rewrite_history(project, sql):
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
            cursor.execute(sql)


def test_every_record_table_has_its_triggers(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgrelid::regclass::text, tgname FROM pg_trigger")
        installed = {(table, name.rsplit("_", 1)[0]) for table, name in cursor.fetchall()}
    needs = {FixedRecord: ["no_update", "no_delete"], EditableRecord: ["no_delete"]}
    needed = {
        (model._meta.db_table, f"pgtrigger_{name}")
        for model in apps.get_models()
        for base, names in needs.items()
        if issubclass(model, base)
        for name in names
    }
    assert needed - installed == set()
