from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.models.periods import MonitoringPeriod
from projects import methodologies
from projects.errors import Refusal
from projects.methodologies.editions import other_editions
from projects.models import Project, Role
from projects.models.adoptions import Adoption
from projects.web.forms import ServiceForm
from reports.services.adoption import adopt_version, version_named
from reports.services.ledger import unverified_periods
from reports.services.version_effects import VersionEffect, version_effect


class AdoptionForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Adopt another version of the methodology")
    intro = _(
        "Earlier periods keep their version. So does a verified period, until it is restated."
    )
    submit_label = _("Adopt this version")
    done_message = _("The version is adopted. Calculate the periods that follow it again.")
    half_width = ("version", "period")

    version = forms.ChoiceField(label=_("Version"))
    period = forms.ModelChoiceField(
        MonitoringPeriod.objects.all(),
        label=_("From this period on"),
        empty_label=_("Only periods that are added later"),
        required=False,
    )
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It is kept in the audit trail, and the verifier can read it."),
        widget=forms.Textarea(attrs={"rows": 3}),
    )

    def prepare(self) -> None:
        numbers = [each.version for each in methodologies.versions(self.project.methodology_key)]
        choices = [(each, _("Version %(number)s") % {"number": each}) for each in numbers]
        choices += [(each.key, each.edition) for each in other_editions(self.project.methodology)]
        self.fields["version"] = forms.ChoiceField(label=_("Version"), choices=choices)
        self.mark_needed("period")
        self.initial.setdefault("version", numbers[-1])
        first_open = unverified_periods(self.project).first()
        self.initial.setdefault("period", first_open.pk if first_open else None)

    def save(self) -> Adoption:
        typed = self.cleaned_data
        return adopt_version(
            self.user, self.project, typed["version"], typed["period"], typed["reason"]
        )


def effect_asked(project: Project, query: Any) -> VersionEffect:
    """Return the effect of the `version` and `period` in a query. Their defaults are the form's."""
    period = unverified_periods(project).first()
    if "period" in query:
        field = forms.ModelChoiceField(
            MonitoringPeriod.objects.filter(project=project), required=False
        )
        try:
            period = field.clean(query["period"])
        except forms.ValidationError as error:
            raise Refusal(_("Choose one of this project’s periods."), "period") from error
    return version_effect(project, version_named(project, query.get("version") or None), period)
