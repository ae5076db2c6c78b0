from django.utils import timezone

from projects.models import Notice, User


def mark_read(user: User, notice: Notice | None = None) -> None:
    """One notice, or all of them."""
    unread = Notice.objects.unread_by(user)
    (unread.filter(pk=notice.pk) if notice else unread).update(read_at=timezone.now())
