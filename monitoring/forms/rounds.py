import re
from datetime import time

from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.services.rounds import PLANNERS, plan_of, plan_rounds
from projects.web.forms import ServiceForm


class RoundTimesForm(ServiceForm):
    roles = PLANNERS
    title = _("Times of the rounds")
    intro = _("A round counts for the nearest of these times. With none, one a day is expected.")
    times = forms.CharField(
        label=_("Times of day"),
        help_text=_("In the project’s time zone, such as 06:00, 14:00, 22:00."),
        required=False,
        max_length=700,
    )

    def prepare(self) -> None:
        plan = plan_of(self.project)
        self.initial.setdefault("times", ", ".join(plan.times) if plan else "")

    def clean_times(self) -> list[time]:
        times = []
        for text in re.findall(r"[^\s,;]+", self.cleaned_data["times"]):
            found = re.fullmatch(r"([01]?[0-9]|2[0-3])(?:[:.]([0-5][0-9]))?", text)
            if not found:
                message = _("“%(text)s” is not a time of day. Write it like 06:00 or 22:30.")
                raise forms.ValidationError(message % {"text": text})
            times.append(time(int(found[1]), int(found[2] or 0)))
        return times

    def save(self) -> None:
        plan_rounds(self.user, self.project, self.cleaned_data["times"])
