from django import forms
from django.utils.translation import gettext_lazy as _

from monitoring.services.channels import save_channel
from projects.errors import Refusal
from projects.models import Asset, Role
from projects.services.assets import save_asset
from projects.web.forms import ServiceForm


class FacilityForm(ServiceForm):
    """An asset and its channels at once, ready for the yearly grid."""

    roles = (Role.PROJECT_MANAGER,)
    title = _("Add a facility")
    intro = _("Its production and reported emissions then go into the journal’s yearly figures.")
    done_message = _("The facility has its rows in the journal’s yearly figures.")
    model = Asset
    model_fields = ["key", "name"]
    half_width = ("key", "name")
    pollutants = forms.MultipleChoiceField(
        label=_("It reports"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def prepare(self) -> None:
        methodology = self.project.methodology
        if not (reports := methodology.features.facility_reports):
            raise Refusal(_("This methodology has no facility reports."))
        self.reports = reports
        self.fields["pollutants"].choices = [(key, key) for key in methodology.pollutants]  # type: ignore[attr-defined]

    def save(self) -> Asset:
        asset = save_asset(self.user, self.project, self.values | {"kind": self.reports.kind})
        wanted = [
            (self.reports.activity, ""),
            *((self.reports.emission, each) for each in self.cleaned_data["pollutants"]),
        ]
        for name, pollutant in wanted:
            values = {
                "key": f"{asset.key}_{pollutant or name}",
                "input": name,
                "pollutant": pollutant,
            }
            unit = self.project.methodology.inputs[name].unit
            save_channel(
                self.user,
                self.project,
                values | {"asset": asset, "unit": unit, "reading": "amount"},
            )
        return asset
