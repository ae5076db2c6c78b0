from collections.abc import Iterable

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from projects.models.base import EditableRecord


class Role(models.TextChoices):
    OPERATOR = "operator", _("Operator")
    ADMINISTRATOR = "administrator", _("Administrator")
    PLANT_MANAGER = "plant_manager", _("Plant manager")
    PROJECT_MANAGER = "project_manager", _("Project manager")
    VERIFIER = "verifier", _("Verifier")


# A plant manager also does the operator's work.
DATA_ENTRY = (Role.OPERATOR, Role.PLANT_MANAGER)
SIGNERS = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER, Role.VERIFIER)


def labels_of(roles: Iterable[str]) -> str:
    return ", ".join(str(Role(role).label) for role in roles)


class Membership(EditableRecord):
    unaudited_fields = ("masked",)

    project = models.ForeignKey("projects.Project", models.PROTECT, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="memberships")
    roles = ArrayField(
        models.CharField(max_length=20, choices=Role.choices), verbose_name=_("roles")
    )
    # Someone else added the account, and its holder has not used the project yet. Until they
    # do, the project learns nothing about them but the user name that it was added by.
    masked = models.BooleanField(default=False, editable=False)
    invited_email = models.EmailField(_("invited as"), blank=True, editable=False)

    class Meta(EditableRecord.Meta):
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "user"],
                condition=models.Q(removed=False),
                name="member_once",
                violation_error_message=_("This person is a member already. Edit their roles."),
            ),
            models.CheckConstraint(
                condition=~models.Q(roles__contains=["verifier"]) | models.Q(roles__len=1),
                name="verifier_is_independent",
                violation_error_message=_("A verifier holds no other role in the project."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.shown_name} ({self.role_labels})"

    @property
    def shown_name(self) -> str:
        return self.user.username if self.masked else str(self.user)

    @property
    def shown_email(self) -> str:
        return "" if self.masked else self.user.email

    @property
    def email_proven(self) -> bool:
        return not self.masked and self.user.email_proven

    @property
    def role_labels(self) -> str:
        return labels_of(self.roles)
