import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Explanation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("check_key", models.CharField(max_length=120)),
                ("check_message", models.TextField()),
                (
                    "reason",
                    models.TextField(
                        help_text="What happened, and why the figures can stand. It is printed in the report.",
                        verbose_name="explanation",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("fingerprint", models.CharField(max_length=64)),
                ("part_hashes", models.JSONField()),
                ("engine_version", models.CharField(max_length=20)),
                ("store_position", models.BigIntegerField()),
                ("channel_ids", models.JSONField(blank=True)),
                ("stored_inputs", models.TextField()),
                ("stored_results", models.TextField()),
                ("reductions_t", models.FloatField(blank=True, null=True)),
                ("claimable_t", models.BigIntegerField(blank=True, null=True)),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Waiver",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                ("code", models.CharField(max_length=80, verbose_name="check")),
                ("first_day", models.DateField(verbose_name="first day covered")),
                ("last_day", models.DateField(verbose_name="last day covered")),
                (
                    "reference",
                    models.TextField(
                        help_text="Who approved what, on which day, and under which number.",
                        verbose_name="decision",
                    ),
                ),
            ],
            options={
                "ordering": ["first_day", "id"],
                "abstract": False,
            },
        ),
    ]
