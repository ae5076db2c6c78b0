import logging
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.utils import timezone

from projects.messages import Message, in_english, to_stored
from projects.models import Notice, Project, User
from projects.services.jobs import send_after_commit

logger = logging.getLogger(__name__)


def notify(
    project: Project,
    users: Iterable[User],
    subject: str | Message,
    body: str | Message = "",
    url: str = "",
    once_key: str = "",
) -> None:
    """In the application and by e-mail. With a `once_key`, each person is told only once."""
    text = {
        "subject": in_english(subject),
        "subject_message": to_stored(subject),
        "body": in_english(body),
        "body_message": to_stored(body),
        "url": url,
        "once_key": once_key,
    }
    notices = [Notice(project=project, user=user, **text) for user in users]
    Notice.objects.bulk_create(notices, ignore_conflicts=True)
    send_after_commit("projects.mail_notices")


def one_line(text: str) -> str:
    """Users' text must not add headers to a mail."""
    return " ".join(text.split())


def mail_pending_notices() -> None:
    pending = Notice.objects.filter(mailed_at=None, user__is_demo=False).exclude(user__email="")
    for pk in pending.order_by("id").values_list("pk", flat=True):
        with transaction.atomic():
            notice = pending.filter(pk=pk).select_for_update(skip_locked=True, of=["self"]).first()
            if notice is not None:
                _mail(notice)


def _mail(notice: Notice) -> None:
    subject = one_line(f"[{notice.project}] {notice.subject_text}")
    body = "\n\n".join(
        filter(None, [notice.subject_text, notice.body_text, settings.BASE_URL + notice.url])
    )
    try:
        send_mail(subject, body, None, [notice.user.email])
    except (OSError, ValueError) as error:
        logger.warning("Notice %s was not mailed and stays in the outbox: %s", notice.pk, error)
    else:
        Notice.objects.filter(pk=notice.pk).update(mailed_at=timezone.now())


def mark_read(user: User, notice: Notice | None = None) -> None:
    """One notice, or all of them."""
    unread = Notice.objects.unread_by(user)
    (unread.filter(pk=notice.pk) if notice else unread).update(read_at=timezone.now())
