from datetime import date

from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.day_spans import DaySpan
from projects.models.base import EditableRecord

validate_key = RegexValidator(
    r"\A\w[\w .()/%#&+-]*\Z",
    # Django fills values into this text, so a percent sign is written twice.
    _(
        "“%(value)s” cannot be a key. Use letters, digits, spaces and _ - + . # & ( ) / %%, "
        "and begin with a letter or digit."
    ),
)


class Asset(EditableRecord):
    key = models.CharField(
        _("key"),
        max_length=80,
        validators=[validate_key],
        help_text=_("A short name for equations and files, such as flare or chp."),
    )
    kind = models.CharField(_("kind"), max_length=60)
    name = models.CharField(_("name"), max_length=200, blank=True)
    # [{"from": "2012-01-01", "to": null}], both days included; no span means always.
    in_service = models.JSONField(default=list, blank=True)
    options = models.JSONField(default=dict, blank=True)

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "key"],
                condition=models.Q(removed=False),
                name="asset_key_once",
                violation_error_message=_("Another asset has this key. Choose another."),
            )
        ]

    def __str__(self) -> str:
        return self.name or self.key

    @property
    def service_spans(self) -> list[DaySpan]:
        return [(_day(span.get("from")), _day(span.get("to"))) for span in self.in_service]


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def stored_spans(spans: list[DaySpan]) -> list[dict[str, str | None]]:
    return [
        {"from": first.isoformat() if first else None, "to": last.isoformat() if last else None}
        for first, last in spans
    ]
