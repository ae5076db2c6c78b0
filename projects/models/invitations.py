from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from projects.models.base import EditableRecord
from projects.models.members import Role, labels_of


class Invitation(EditableRecord):
    """Whoever holds one of its two links may join once. Accepting or withdrawing it removes it.

    The inviter sees one link. The other goes by mail alone, and so proves the address.
    """

    unaudited_fields = ("sha256", "mailed_sha256")

    email = models.EmailField(_("e-mail address"))
    roles = ArrayField(
        models.CharField(max_length=20, choices=Role.choices), verbose_name=_("roles")
    )
    sha256 = models.CharField(max_length=64, unique=True, editable=False)
    mailed_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    invited_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    expires_at = models.DateTimeField()

    class Meta(EditableRecord.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.email} ({self.role_labels})"

    @property
    def role_labels(self) -> str:
        return labels_of(self.roles)

    @property
    def expired(self) -> bool:
        return self.expires_at <= timezone.now()
