from itertools import product

from django.forms import BoundField
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from projects.errors import Refusal
from projects.models import Role
from projects.models.investment import InvestmentAnalysis
from projects.services.investment import ITEMS, analysis_rule, save_analysis
from projects.web.fields import NumberField
from projects.web.forms import ServiceForm

MOST_YEARS = 30


class InvestmentForm(ServiceForm):
    roles = (Role.PROJECT_MANAGER,)
    title = _("Investment analysis")
    intro = _("A row for each year, from the first. Paste a block from a spreadsheet if you like.")
    model = InvestmentAnalysis
    model_fields = [
        "currency",
        "first_year",
        "benchmark_percent",
        "credit_price",
        "source",
        "evidence",
    ]
    half_width = tuple(model_fields[:4])

    def prepare(self) -> None:
        analysis_rule(self.project)
        asked = dict(self.initial)
        if stored := InvestmentAnalysis.objects.filter(project=self.project).first():
            self._start_from(stored)
            years = enumerate(stored.years, 1)
            self.initial |= {
                f"{item}_{n}": year[item] for n, year in years for item in ITEMS
            } | asked
        for number, (item, label) in product(range(1, MOST_YEARS + 1), ITEMS.items()):
            field = self.fields[f"{item}_{number}"] = NumberField(required=False, min_value=0)
            field.widget.attrs |= {"aria-label": f"{label}, {number}", "size": 9}

    @property
    def headings(self) -> list[StrOrPromise]:
        return list(ITEMS.values())

    @property
    def rows(self) -> list[list[BoundField]]:
        return [[self[f"{item}_{n}"] for item in ITEMS] for n in range(1, MOST_YEARS + 1)]

    def save(self) -> InvestmentAnalysis:
        years = [
            {item: self.cleaned_data[f"{item}_{n}"] for item in ITEMS}
            for n in range(1, MOST_YEARS + 1)
        ]
        while years and all(value is None for value in years[-1].values()):
            years.pop()
        for number, year in enumerate(years, 1):
            for item in (item for item, value in year.items() if value is None):
                message = _(
                    "Year %(year)d lacks its figure for “%(item)s”. Write 0 where there is none."
                )
                raise Refusal(message % {"year": number, "item": ITEMS[item]}, f"{item}_{number}")
        return save_analysis(
            self.user, self.project, self.values | {"years": years}, self.seen_revision
        )
