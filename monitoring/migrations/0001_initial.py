import django.contrib.postgres.fields
import django.core.validators
import django.utils.timezone
from django.db import migrations, models

import monitoring.models.mappings


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Block",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_ms", models.BigIntegerField()),
                ("end_ms", models.BigIntegerField()),
                ("runs", models.BinaryField()),
                ("values", models.BinaryField(db_column="numbers")),
                ("piecemeal", models.BooleanField()),
            ],
        ),
        migrations.CreateModel(
            name="Calibration",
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
                ("day", models.DateField(verbose_name="date")),
                (
                    "error",
                    models.FloatField(
                        blank=True,
                        help_text="The largest before any adjustment. Positive when the meter reads high.",
                        null=True,
                        verbose_name="error found",
                    ),
                ),
                (
                    "replaced",
                    models.BooleanField(default=False, verbose_name="replaced by a certified one"),
                ),
                (
                    "laboratory",
                    models.CharField(blank=True, max_length=200, verbose_name="laboratory"),
                ),
                (
                    "certificate_number",
                    models.CharField(blank=True, max_length=80, verbose_name="certificate number"),
                ),
                ("voids", models.BooleanField(default=False)),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
            ],
            options={
                "ordering": ["day", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CalibrationDecision",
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
                ("approved", models.BooleanField()),
                ("note", models.TextField(blank=True, verbose_name="note")),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Certificate",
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
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Channel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                (
                    "key",
                    models.CharField(
                        help_text="A file's column of the same name is matched to this channel.",
                        max_length=120,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A\\w[\\w .()/%-]*\\Z",
                                "Use letters, digits, spaces and _ - . ( ) / %, and begin with a letter or digit.",
                            )
                        ],
                        verbose_name="key",
                    ),
                ),
                ("input", models.CharField(max_length=60, verbose_name="measures")),
                (
                    "pollutant",
                    models.CharField(blank=True, max_length=40, verbose_name="pollutant"),
                ),
                ("unit", models.CharField(max_length=40, verbose_name="unit")),
                (
                    "reading",
                    models.CharField(
                        choices=[
                            ("level", "Level: a state, such as a pressure or a share"),
                            ("rate", "Rate: so much per hour"),
                            ("amount", "Amount: so much in each row's interval"),
                            ("counter", "Counter: a running total"),
                        ],
                        max_length=10,
                        verbose_name="kind of reading",
                    ),
                ),
                (
                    "gauge",
                    models.BooleanField(
                        default=False,
                        help_text="The ambient pressure is added to it.",
                        verbose_name="gauge pressure",
                    ),
                ),
                (
                    "wraps_at",
                    models.FloatField(
                        blank=True,
                        help_text="The reading at which the counter rolls over to zero.",
                        null=True,
                        verbose_name="wraps at",
                    ),
                ),
                (
                    "max_rate",
                    models.FloatField(
                        blank=True,
                        help_text="A faster rise earns nothing. A report cannot be submitted without it.",
                        null=True,
                        verbose_name="greatest rise per hour",
                    ),
                ),
                (
                    "restarts",
                    models.CharField(
                        blank=True,
                        choices=[("daily", "Each day"), ("monthly", "Each month")],
                        max_length=10,
                        verbose_name="restarts from zero",
                    ),
                ),
                (
                    "journal",
                    models.BooleanField(
                        default=False,
                        help_text="It appears in the journal. It cross-checks the logger's channel, and enters the calculation where there is no other.",
                        verbose_name="read by hand",
                    ),
                ),
                (
                    "hand_interval",
                    models.CharField(
                        blank=True,
                        help_text="Such as 8 h, 1 day, 1 month or 1 year. A counter needs none.",
                        max_length=20,
                        verbose_name="one value covers",
                    ),
                ),
                (
                    "hand_stamps",
                    models.CharField(
                        choices=[
                            ("start", "The time starts the interval"),
                            ("end", "The time ends the interval"),
                        ],
                        default="start",
                        max_length=5,
                        verbose_name="time of reading",
                    ),
                ),
                (
                    "tolerance_percent",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="tolerance against the logger, %",
                    ),
                ),
                (
                    "plausible_low",
                    models.FloatField(blank=True, null=True, verbose_name="lowest plausible value"),
                ),
                (
                    "plausible_high",
                    models.FloatField(
                        blank=True, null=True, verbose_name="highest plausible value"
                    ),
                ),
                (
                    "other_source",
                    models.CharField(
                        blank=True,
                        help_text="Such as invoices or production records.",
                        max_length=200,
                        verbose_name="source, where there is no meter",
                    ),
                ),
            ],
            options={
                "ordering": [models.OrderBy(models.F("asset_id"), nulls_first=True), "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Delivery",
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
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("file", "File"),
                            ("feed", "Logger post"),
                            ("journal", "Journal entry"),
                        ],
                        max_length=10,
                    ),
                ),
                ("position", models.BigIntegerField()),
                ("payload", models.TextField(blank=True)),
                ("settings", models.JSONField(blank=True, default=dict)),
                ("recipe", models.JSONField()),
                ("replaces", models.BooleanField(default=False)),
                ("reason", models.TextField(blank=True)),
                ("readings_sha256", models.CharField(db_index=True, max_length=64)),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("new", models.PositiveIntegerField()),
                ("identical", models.PositiveIntegerField()),
                ("conflicting", models.PositiveIntegerField()),
                ("unreadable", models.PositiveIntegerField()),
                ("conflicts", models.JSONField(blank=True, default=list)),
                ("problems", models.JSONField(blank=True, default=list)),
            ],
            options={
                "verbose_name_plural": "deliveries",
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DutyRecord",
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
                ("duty", models.SlugField(max_length=120)),
                ("label", models.CharField(max_length=400)),
                ("day", models.DateField(verbose_name="done on")),
                ("note", models.TextField(verbose_name="what was done and found")),
            ],
            options={
                "ordering": ["-day", "-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DutySchedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                ("duty", models.SlugField(max_length=120)),
                ("label", models.CharField(max_length=200, verbose_name="duty")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("operator", "Operator"),
                            ("administrator", "Administrator"),
                            ("plant_manager", "Plant manager"),
                            ("project_manager", "Project manager"),
                        ],
                        max_length=20,
                        verbose_name="done by",
                    ),
                ),
                (
                    "months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="every so many months",
                    ),
                ),
                (
                    "days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="or days",
                    ),
                ),
                (
                    "first_due",
                    models.DateField(
                        blank=True,
                        help_text="Counts until it is first done.",
                        null=True,
                        verbose_name="first due",
                    ),
                ),
                (
                    "waived_because",
                    models.TextField(
                        blank=True,
                        help_text="With a reason, it never falls due.",
                        verbose_name="it does not apply, because",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="FileMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                (
                    "interval",
                    models.CharField(
                        blank=True,
                        help_text="Such as 15 min, 1 h, 1 day or 1 month. Empty: the file’s usual step.",
                        max_length=20,
                        validators=[monitoring.models.mappings.validate_interval],
                        verbose_name="one row covers",
                    ),
                ),
                (
                    "stamps",
                    models.CharField(
                        choices=[
                            ("start", "The time starts the interval"),
                            ("end", "The time ends the interval"),
                        ],
                        default="start",
                        max_length=5,
                        verbose_name="time stamps",
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="name")),
                ("options", models.JSONField(blank=True, default=dict)),
                ("headers", models.JSONField(blank=True, default=list)),
                ("columns", models.JSONField(blank=True, default=dict)),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                (
                    "start",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty if it was there from the start.",
                        null=True,
                        verbose_name="put in",
                    ),
                ),
                (
                    "end",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty while it is in place.",
                        null=True,
                        verbose_name="taken out",
                    ),
                ),
                (
                    "opening_reading",
                    models.FloatField(
                        blank=True,
                        help_text="What a counter showed when it was put in.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="opening reading",
                    ),
                ),
                (
                    "closing_reading",
                    models.FloatField(
                        blank=True,
                        help_text="What a counter showed when it was taken out.",
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="closing reading",
                    ),
                ),
            ],
            options={
                "ordering": ["channel_id", models.OrderBy(models.F("start"), nulls_first=True)],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="JournalAttachment",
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
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="JournalEntry",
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
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reading", "Shift reading"),
                            ("figures", "Monthly or yearly figures"),
                            ("inspection", "Inspection"),
                            ("event", "Particular event"),
                            ("emergency", "Emergency or alarm"),
                            ("maintenance", "Maintenance"),
                            ("calibration", "Calibration"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "ended_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="Leave empty while it goes on.",
                        null=True,
                        verbose_name="ended",
                    ),
                ),
                (
                    "downtime",
                    models.BooleanField(
                        default=False, verbose_name="it stopped the asset or plant"
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="summary")),
                ("text", models.TextField(blank=True, verbose_name="details")),
                (
                    "corrective_action",
                    models.TextField(blank=True, verbose_name="corrective action"),
                ),
                ("readings", models.JSONField(blank=True, default=list)),
                ("source", models.CharField(blank=True, max_length=200)),
                ("once_key", models.CharField(blank=True, max_length=200)),
                ("content_hash", models.CharField(blank=True, max_length=64)),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
                ("struck_out", models.BooleanField(default=False)),
            ],
            options={
                "verbose_name": "journal entry",
                "ordering": ["-at", "-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Logger",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                (
                    "interval",
                    models.CharField(
                        blank=True,
                        help_text="Such as 15 min, 1 h, 1 day or 1 month. Empty: the file’s usual step.",
                        max_length=20,
                        validators=[monitoring.models.mappings.validate_interval],
                        verbose_name="one row covers",
                    ),
                ),
                (
                    "stamps",
                    models.CharField(
                        choices=[
                            ("start", "The time starts the interval"),
                            ("end", "The time ends the interval"),
                        ],
                        default="start",
                        max_length=5,
                        verbose_name="time stamps",
                    ),
                ),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                (
                    "channel_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), size=None, verbose_name="channels"
                    ),
                ),
                (
                    "silent_after_hours",
                    models.PositiveSmallIntegerField(
                        default=3,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="tell the plant manager after this many silent hours",
                    ),
                ),
                ("sha256", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "issued_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MergedBlock",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("start_ms", models.BigIntegerField()),
                ("end_ms", models.BigIntegerField()),
                ("runs", models.BinaryField()),
                ("values", models.BinaryField(db_column="numbers")),
                ("day", models.IntegerField()),
                ("last_block_id", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                (
                    "tag",
                    models.CharField(
                        help_text="As on the plant’s diagram, such as FT-101.",
                        max_length=140,
                        verbose_name="tag",
                    ),
                ),
                (
                    "type",
                    models.CharField(
                        blank=True,
                        help_text="Such as orifice or infrared analyser.",
                        max_length=120,
                        verbose_name="type",
                    ),
                ),
                ("maker", models.CharField(blank=True, max_length=120, verbose_name="maker")),
                (
                    "serial_number",
                    models.CharField(blank=True, max_length=80, verbose_name="serial number"),
                ),
                ("location", models.CharField(blank=True, max_length=200, verbose_name="location")),
                (
                    "uncertainty_class",
                    models.CharField(blank=True, max_length=40, verbose_name="uncertainty class"),
                ),
                ("range_low", models.FloatField(blank=True, null=True, verbose_name="range from")),
                ("range_high", models.FloatField(blank=True, null=True, verbose_name="range to")),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        help_text="Of the range and of an absolute error.",
                        max_length=40,
                        verbose_name="unit",
                    ),
                ),
                (
                    "max_error",
                    models.FloatField(
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="permissible error",
                    ),
                ),
                (
                    "error_basis",
                    models.CharField(
                        choices=[
                            ("reading", "% of the reading"),
                            ("full_scale", "% of full scale"),
                            ("absolute", "Absolute, in the meter’s unit"),
                        ],
                        default="reading",
                        max_length=12,
                        verbose_name="errors are given as",
                    ),
                ),
                (
                    "calibration_months",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="calibration interval, months",
                    ),
                ),
                (
                    "calibration_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(18000),
                        ],
                        verbose_name="or in days",
                    ),
                ),
                (
                    "replaced_when_due",
                    models.BooleanField(
                        default=False,
                        help_text="As a thermocouple is. A certified replacement starts cover anew.",
                        verbose_name="replaced instead of calibrated",
                    ),
                ),
            ],
            options={
                "ordering": ["tag"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="MonitoringPeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                ("first_day", models.DateField(verbose_name="first day")),
                ("last_day", models.DateField(verbose_name="last day")),
                ("days_fixed", models.BooleanField(default=False, editable=False)),
            ],
            options={
                "ordering": ["first_day"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Substitution",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("removed", models.BooleanField(default=False, editable=False)),
                (
                    "rule",
                    models.CharField(
                        choices=[
                            ("journal", "Fill gaps from the journal"),
                            ("confidence_72h", "Fill gaps from the 72 hours on either side"),
                            ("constant", "Fill gaps with a constant"),
                            ("methane_from_power", "Methane from power"),
                            ("exclude", "Exclude bad readings"),
                        ],
                        max_length=20,
                        verbose_name="rule",
                    ),
                ),
                ("start", models.DateTimeField(verbose_name="from")),
                ("end", models.DateTimeField(verbose_name="until")),
                ("value", models.FloatField(blank=True, null=True, verbose_name="value")),
                ("unit", models.CharField(blank=True, max_length=40, verbose_name="unit")),
                (
                    "reference_first_day",
                    models.DateField(blank=True, null=True, verbose_name="first reference day"),
                ),
                (
                    "reference_last_day",
                    models.DateField(blank=True, null=True, verbose_name="last reference day"),
                ),
                (
                    "reason",
                    models.TextField(
                        help_text="The report lists it as a deviation.", verbose_name="reason"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("proposed", "Awaits approval"),
                            ("unconfirmed", "Awaits confirmation"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="proposed",
                        max_length=12,
                        verbose_name="state",
                    ),
                ),
                ("proposed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                ("decision_note", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["start", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("waiting", models.BooleanField(default=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Withdrawal",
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
                ("position", models.BigIntegerField()),
                ("reason", models.TextField(verbose_name="reason")),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
    ]
