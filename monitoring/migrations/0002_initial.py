import django.contrib.postgres.constraints
import django.contrib.postgres.fields.ranges
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("monitoring", "0001_initial"),
        ("projects", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="channel",
            name="asset",
            field=models.ForeignKey(
                blank=True,
                help_text="A channel of the whole site serves every asset that has none of its own.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="channels",
                to="projects.asset",
                verbose_name="asset",
            ),
        ),
        migrations.AddField(
            model_name="channel",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="projects.project"
            ),
        ),
        migrations.AddField(
            model_name="monitoringperiod",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="projects.project"
            ),
        ),
        migrations.AddConstraint(
            model_name="channel",
            constraint=models.UniqueConstraint(
                condition=models.Q(("removed", False)),
                fields=("project", "key"),
                name="channel_key_once",
                violation_error_message="Another channel has this key. Choose another.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="channel",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="2f73d440842ef23f381be985af300bd5c210af6c",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_a7c0a",
                    table="monitoring_channel",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="channel",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot truncate table %', TG_TABLE_NAME;",
                    hash="62ec04966e6079d5c3193bc597e2eb977bd40d4b",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_ff83d",
                    table="monitoring_channel",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="channel",
            trigger=pgtrigger.compiler.Trigger(
                name="stays_in_project",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."project_id" IS DISTINCT FROM (NEW."project_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="53cc0a6a1b994584ff3f1bea0cbccc2e2b96db84",
                    operation="UPDATE",
                    pgid="pgtrigger_stays_in_project_04424",
                    table="monitoring_channel",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="monitoringperiod",
            constraint=django.contrib.postgres.constraints.ExclusionConstraint(
                condition=models.Q(("removed", False)),
                expressions=[
                    (
                        models.Func(
                            models.F("project"),
                            models.F("project"),
                            models.Value("[]"),
                            function="int8range",
                            output_field=django.contrib.postgres.fields.ranges.BigIntegerRangeField(),
                        ),
                        "&&",
                    ),
                    (
                        models.Func(
                            "first_day",
                            "last_day",
                            models.Value("[]"),
                            function="daterange",
                            output_field=django.contrib.postgres.fields.ranges.DateRangeField(),
                        ),
                        "&&",
                    ),
                ],
                name="no_day_in_two_periods",
                violation_error_message="Some of these days lie in another period. No day is claimed twice.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="monitoringperiod",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="d9d88bb125e521cbe479721c1b2c38cebf362217",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_9c639",
                    table="monitoring_monitoringperiod",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="monitoringperiod",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot truncate table %', TG_TABLE_NAME;",
                    hash="8042f9eb149c44d71e7a697c49c0b05d0782f0f5",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_f959f",
                    table="monitoring_monitoringperiod",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="monitoringperiod",
            trigger=pgtrigger.compiler.Trigger(
                name="stays_in_project",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."project_id" IS DISTINCT FROM (NEW."project_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="90688191370443829af2d1f57f69feaadf351981",
                    operation="UPDATE",
                    pgid="pgtrigger_stays_in_project_72dc6",
                    table="monitoring_monitoringperiod",
                    when="BEFORE",
                ),
            ),
        ),
    ]
