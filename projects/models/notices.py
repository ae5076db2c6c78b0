from typing import TYPE_CHECKING, ClassVar

from django.conf import settings
from django.db import models
from django.utils import timezone

from projects.messages import from_stored, in_words
from projects.models.base import ProjectOwned
from projects.models.project import Project

if TYPE_CHECKING:
    from projects.models.users import User


class NoticeManager(models.Manager["Notice"]):
    def addressed_to(self, user: "User") -> models.QuerySet["Notice"]:
        return self.filter(user=user, project__in=Project.objects.visible_to(user))

    def unread_by(self, user: "User") -> models.QuerySet["Notice"]:
        return self.addressed_to(user).filter(read_at=None)


class Notice(ProjectOwned):
    """Shown in the application, and the outbox for its e-mail."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="notices")
    subject = models.TextField()
    body = models.TextField(blank=True)
    # The two texts above as codes and values, where they were given so.
    subject_message = models.JSONField(null=True, blank=True)
    body_message = models.JSONField(null=True, blank=True)
    url = models.CharField(max_length=500, blank=True)
    once_key = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True, blank=True)
    mailed_at = models.DateTimeField(null=True, blank=True)

    objects: ClassVar[NoticeManager] = NoticeManager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "user", "once_key"],
                condition=~models.Q(once_key=""),
                name="notice_sent_once",
            )
        ]

    def __str__(self) -> str:
        return self.subject

    @property
    def subject_text(self) -> str:
        return in_words(from_stored(self.subject_message), stored=self.subject)

    @property
    def body_text(self) -> str:
        return in_words(from_stored(self.body_message), stored=self.body)
