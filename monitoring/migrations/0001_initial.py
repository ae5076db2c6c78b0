import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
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
    ]
