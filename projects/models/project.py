from datetime import date
from functools import cache
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from projects import methodologies
from projects.errors import Refusal, did_you_mean
from projects.methodologies.wording import worded
from projects.models.base import Audited
from projects.models.guards import NEVER_DELETED

if TYPE_CHECKING:
    from projects.models.users import User


@cache
def time_zone_names() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def validate_time_zone(name: str) -> None:
    if name not in time_zone_names():
        message = _("“%(name)s” is not a time zone such as Europe/Kyiv.") % {"name": name}
        raise ValidationError(message + did_you_mean(name, time_zone_names()))


class ProjectQuerySet(models.QuerySet["Project"]):
    def visible_to(self, user: "User") -> "ProjectQuerySet":
        """Every request's queries start here. A superuser sees no more than any member."""
        return self.filter(memberships__user=user, memberships__removed=False)


class Project(Audited):
    slug = models.SlugField(
        _("short name"),
        max_length=80,
        help_text=_("Used in addresses and commands. It cannot be changed later."),
    )
    name = models.CharField(_("name"), max_length=200)
    methodology_key = models.CharField(_("methodology"), max_length=80)
    # The version adopted last. Blank is the first file, whatever version that says it is.
    methodology_version = models.CharField(
        _("version of the methodology"), max_length=40, blank=True, default="", db_default=""
    )
    options = models.JSONField(default=dict, blank=True)
    time_zone = models.CharField(
        _("time zone"),
        max_length=64,
        validators=[validate_time_zone],
        help_text=_("Days, months and years are cut in this zone."),
    )
    grid = models.CharField(
        _("calculation interval"),
        max_length=10,
        blank=True,  # the methodology's own
        default="",
        db_default="",
    )
    reference_number = models.CharField(_("reference number"), max_length=80, blank=True)
    host_country = models.CharField(_("host country"), max_length=100, blank=True)
    participants = models.TextField(_("participants"), blank=True, help_text=_("One a line."))
    location = models.CharField(_("location"), max_length=300, blank=True)
    end_of_operation = models.DateField(_("end of operation"), null=True, blank=True)
    requires_one_time_code = models.BooleanField(_("signers need a one-time code"), default=False)
    requires_proven_verifier = models.BooleanField(
        _("the verifier needs a proven e-mail address"),
        null=True,  # nobody has chosen yet, which counts as no
        blank=True,
    )
    made_up = models.BooleanField(default=False, editable=False)
    revision = models.PositiveIntegerField(default=1, editable=False)

    objects = ProjectQuerySet.as_manager()

    # Set on a copy that stands for the project under one version; see services.versions.
    is_under_one_version = False

    class Meta:
        ordering = ["name", "id"]
        triggers = NEVER_DELETED
        constraints = [
            models.UniqueConstraint(
                fields=["slug"],
                name="project_slug_once",
                violation_error_message=_("Another project has this short name. Choose another."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.url("project-home")

    def url(self, name: str, *arguments: object) -> str:
        return reverse(name, args=[self.slug, *arguments])

    @property
    def methodology(self) -> "methodologies.Methodology":
        try:
            own = methodologies.get(self.methodology_key, self.methodology_version)
        except methodologies.MethodologyError as error:
            message = _(
                "The methodology of %(project)s cannot be loaded. %(error)s Whoever runs the "
                "server must mend its file, or set MRV_METHODOLOGY_DIR to its folder and restart."
            )
            raise Refusal(message % {"project": self, "error": error}) from error
        return worded(own, get_language())

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)
