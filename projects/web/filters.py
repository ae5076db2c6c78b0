"""Forms that narrow what a page shows. They change nothing, so they travel in the address."""

from typing import Any

from django import forms
from django.http import QueryDict

from projects.errors import Refusal
from projects.models import Project
from projects.web.fields import offer_own


class FilterForm(forms.Form):
    def __init__(self, query: QueryDict, project: Project, **defaults: Any) -> None:
        data = query.copy()
        for name, value in defaults.items():
            if not any(data.getlist(name)):
                data.setlist(
                    name, list(map(str, value)) if isinstance(value, list) else [str(value)]
                )
        super().__init__(data, label_suffix="")
        self.project = project
        for each in self.fields.values():
            if isinstance(each, forms.ModelChoiceField) and each.queryset is not None:
                offer_own(each, project)

    def checked(self) -> dict[str, Any]:
        """For downloads and the API, which have no page to show the errors on."""
        if not self.is_valid():
            name, errors = next(iter(self.errors.items()))
            raise Refusal(f"{name}: {errors[0]}")
        return self.cleaned_data
