from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from projects.web.pages import ProjectPage
from reports.models.reports import Report
from reports.services.review import run_of
from reports.services.sample import LARGEST_SAMPLE, USUAL_SAMPLE, draw_sample


class SampleForm(forms.Form):
    seed = forms.CharField(label=_("Seed"), max_length=100)
    size = forms.IntegerField(label=_("Rows"), min_value=1, max_value=LARGEST_SAMPLE)

    @classmethod
    def asked_in(cls, query: dict[str, Any]) -> "SampleForm":
        return cls({"seed": "1", "size": USUAL_SAMPLE} | query, label_suffix="")


class SamplePage(ProjectPage):
    title = _("Sample of raw readings")
    section = "reports"
    model = Report
    template_name = "reports/review/sample.html"

    def context(self) -> dict[str, Any]:
        form, run = SampleForm.asked_in(self.request.GET.dict()), run_of(self.record)
        return {
            "back_url": self.record.get_absolute_url(),
            "back_label": _("Report for %(report)s") % {"report": self.record},
            "form": form,
            "run": run,
            "rows": draw_sample(run, **form.cleaned_data) if run and form.is_valid() else [],
        }
