from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.models.periods import MonitoringPeriod
from projects.models import Role
from projects.web.forms import ReasonForm, ServiceForm
from reports.models.reports import Report
from reports.narratives import SECTIONS, sections_of
from reports.services import drafts


class StartReportForm(ServiceForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Prepare a report")
    intro = _("The draft starts with the text of the report before it.")
    submit_label = _("Start the draft")
    done_message = _("The draft is ready.")

    period = forms.ModelChoiceField(MonitoringPeriod.objects.all(), label=_("Period"))

    def save(self) -> Report:
        return drafts.start_report(self.user, self.cleaned_data["period"])


class NarrativesForm(ServiceForm):
    roles = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER)
    title = _("Edit the report’s text")
    intro = _("Plain text; an empty line starts a paragraph. It carries over to the next period.")
    model = Report

    @classmethod
    def model_form_fields(cls) -> dict[str, forms.Field]:
        return {
            key: forms.CharField(
                label=section.title,
                help_text=section.help,
                required=False,
                widget=forms.Textarea(attrs={"rows": 6}),
            )
            for key, section in SECTIONS.items()
        }

    def prepare(self) -> None:
        for key in SECTIONS.keys() - sections_of(self.project.methodology).keys():
            del self.fields[key]
        self.initial |= self.record.narratives

    def save(self) -> Report:
        texts = {key: text for key, text in self.cleaned_data.items() if key in SECTIONS}
        return drafts.write_narratives(self.user, self.record, texts, self.seen_revision)


class RestateForm(ReasonForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Start a restatement")
    intro = _(
        "The verified report stays as it is. The restatement goes through review and claims only "
        "the difference; an over-claim is deducted from the next period."
    )
    submit_label = _("Start the restatement")
    done_message = _("The restatement’s draft is ready.")

    def prepare(self) -> None:
        if not self.project.methodology.claims_credits:
            self.intro = _(
                "The verified report stays as it is. The restatement goes through review."
            )

    def save(self) -> Report:
        return drafts.start_restatement(self.user, self.record, self.cleaned_data["reason"])


class ForgoForm(ReasonForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Forgo this period’s claim")
    intro = _(
        "The report then claims nothing and can be submitted although a check blocks it. "
        "It is still reviewed, and a negative result is still carried forward."
    )
    submit_label = _("Forgo the claim")

    def save(self) -> Report:
        return drafts.set_forgone(self.user, self.record, self.cleaned_data["reason"])


class ReclaimForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Claim this period after all")
    submit_label = _("Claim it")

    def save(self) -> Report:
        return drafts.set_forgone(self.user, self.record, "")


class DiscardForm(ReasonForm):
    roles = (Role.PLANT_MANAGER,)
    title = _("Discard the draft")
    submit_label = _("Discard")
    done_message = _("The draft is discarded.")
    danger = True

    def save(self) -> None:
        drafts.discard_report(self.user, self.record, self.cleaned_data["reason"])
