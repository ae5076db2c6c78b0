"""The round sheet and the entry form, which a device keeps and sends from with no page reload."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from monitoring.forms.journal import RoundForm
from monitoring.instants import to_ms
from monitoring.models.journal import JournalEntry
from monitoring.services import hand_doubts
from monitoring.services.early_times import LONG_AGO, EarlyTimes
from monitoring.services.journal import CLOCK_SLACK, IN_THE_FUTURE, entry_sent_with
from monitoring.services.rounds import round_status
from monitoring.views.journal import JournalFormPage
from projects.models import Project
from projects.services.files import StorageFailure
from projects.web.fields import AttachmentField, NumberField

OFFSET_DAYS = 45  # on either side of now
OFFSET_STEP = timedelta(minutes=30)


class SheetPage(JournalFormPage):
    """A device names the person in `X-Copy-For` or `X-Author`, as the session may be another's."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self._is_meant_for_another("X-Copy-For"):
            return HttpResponse(status=409)
        response = super().get(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "X-Author" not in request.headers:
            return super().post(request, *args, **kwargs)
        if self._is_meant_for_another("X-Author"):
            return HttpResponse(status=409)
        # An entry whose reply was lost is not questioned again: what it is compared with has moved.
        entry = self._saved_before() or (self.form.result if self.form.submit() else None)
        entry = entry or self._saved_before()  # another request may have saved it meanwhile
        if entry is None:
            is_passing = isinstance(self.form.refusal, StorageFailure)
            return JsonResponse({"refusal": self._refusal()}, status=503 if is_passing else 422)
        if "X-Watched" in request.headers:
            messages.success(request, self.form.done_message)
        return JsonResponse({"saved": entry.get_absolute_url()})

    def context(self) -> dict[str, Any]:
        context = super().context() | {"rules": self._rules()}
        if "X-Copy-For" in self.request.headers:
            # Messages are left for the next page that is shown.
            return context | {"is_copy": True, "copied_at": timezone.now(), "messages": ()}
        is_round = isinstance(self.form, RoundForm)
        return context | {"rounds": round_status(self.project) if is_round else None}

    def _is_meant_for_another(self, header: str) -> bool:
        return self.request.headers.get(header, str(self.user.pk)) != str(self.user.pk)

    def _saved_before(self) -> JournalEntry | None:
        return entry_sent_with(self.user, self.project, self.request.POST.get("once_key", ""))

    def _refusal(self) -> dict[str, Any]:
        errors = {name: list(said) for name, said in self.form.errors.items()}
        questions = getattr(self.form, "doubts", {}) if errors.pop("confirmed", None) else {}
        return {"errors": errors, "questions": questions}

    def _rules(self) -> dict[str, Any]:
        """What the sheet's script needs to check an entry with no network."""
        form, channels = self.form, {}
        if isinstance(form, RoundForm):
            channels = {
                f"value_{each.pk}": hand_doubts.basis_of_doubts(each, form.earlier[each.pk])
                for each in form.channels
            }
        return {
            "is_round": isinstance(form, RoundForm),
            "channels": channels,
            "limits": hand_doubts.LIMITS,
            "labels": {name: field.label for name, field in form.fields.items()},
            "offsets": _utc_offsets(self.project),
            "earliest_ms": EarlyTimes(self.project).limit_ms,
            "clock_slack_ms": CLOCK_SLACK.total_seconds() * 1000,
            "largest_bytes": AttachmentField.largest_bytes,
            "texts": hand_doubts.QUESTIONS | _texts(),
        }


def _utc_offsets(project: Project) -> list[tuple[int, float]]:
    """Return each instant from which an offset holds, with its minutes."""
    this_hour = timezone.now().replace(minute=0, second=0, microsecond=0)
    steps, zone = timedelta(days=OFFSET_DAYS) // OFFSET_STEP, project.zone
    offsets: list[tuple[int, float]] = []
    for at in (this_hour + step * OFFSET_STEP for step in range(-steps, steps)):
        minutes = (at.astimezone(zone).utcoffset() or timedelta()).total_seconds() / 60
        if not offsets or offsets[-1][1] != minutes:
            offsets.append((to_ms(at), minutes))
    return offsets


def _texts() -> dict[str, Any]:
    return {
        "future": IN_THE_FUTURE,
        "long_ago": LONG_AGO,
        "no_number": NumberField.default_error_messages["invalid"],
        "either": _("Is that %(whole)s or %(decimal)s? Write it as one of these."),
        "ends_early": _("The end must lie after the start."),
        "no_value": _("Enter at least one value."),
        "bad_size": _("“%(name)s” is empty or too large. Remove it."),
        "remove": _("Remove"),
        "not_kept": _(
            "The server cannot be reached, and this device cannot keep the entry. "
            "Leave this page open, and save again later."
        ),
        "sign_in": _("Your session has ended. Sign in again in another tab, then save here."),
    }
