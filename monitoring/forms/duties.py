from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from monitoring.models.duties import DutyRecord, DutySchedule
from monitoring.services.duties import doers_of, record_duty, schedule_duty
from projects.models import Role
from projects.notation import unit_text
from projects.services.access import require_role
from projects.web.fields import NumberField
from projects.web.forms import ServiceForm


class RecordDutyForm(ServiceForm):
    roles = tuple(role for role in Role if role != Role.VERIFIER)
    title: StrOrPromise = _("Record a duty as done")
    submit_label = _("Sign it off")
    done_message = _("Recorded, under your name.")
    model = DutyRecord
    model_fields = ["day", "note", "evidence"]

    def prepare(self) -> None:
        require_role(self.user, self.project, *doers_of(self.record))
        declared = self.record.declared
        self.title, self.intro = str(self.record), declared.description if declared else ""
        self.initial.setdefault("day", self.project.today())
        self.symbols = declared.parameters if declared else ()
        for symbol in self.symbols:
            parameter = self.project.methodology.parameters[symbol]
            self.fields[symbol] = NumberField(
                label=f"{parameter.label}, {unit_text(parameter.unit)}",
                help_text=_("It becomes the parameter %s from that day on.") % symbol,
                required=False,
            )

    def save(self) -> DutyRecord:
        results = {
            s: self.cleaned_data[s] for s in self.symbols if self.cleaned_data[s] is not None
        }
        return record_duty(self.user, self.project, self.record, self.values, results)


class ScheduleDutyForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER, Role.ADMINISTRATOR)
    title: StrOrPromise = _("Add a duty")
    model = DutySchedule
    model_fields = ["label", "role", "first_due", "months", "days", "waived_because"]
    half_width = ("role", "first_due", "months", "days")

    def prepare(self) -> None:
        if self.record:
            self.title, asked = _("Adjust: %s") % self.record, dict(self.initial)
            self._start_from(self.record.terms)
            self.initial |= asked

    def save(self) -> DutySchedule:
        return schedule_duty(self.user, self.project, self.record, self.values, self.seen_revision)
