from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from projects.errors import Forbidden
from projects.forms.eligibility import AnswerPointForm
from projects.forms.project import NewProjectForm
from projects.models import Asset, CreditingPeriod, YearlyEstimate
from projects.models.eligibility import EligibilityStatement
from projects.models.investment import InvestmentAnalysis
from projects.services.accounts import mail_is_set_up
from projects.services.assets import offered_kinds
from projects.services.eligibility import eligibility_record
from projects.services.investment import ITEMS, analysis_rule, appraise
from projects.services.plan import plan_spans, retention_text, source_accounts
from projects.services.plant import applicable, described_options
from projects.services.projects import require_project_creator
from projects.services.renewal import renewals
from projects.web.pages import FormPage, Link, ProjectPage
from projects.web.site import SiteFormPage


class NewProject(SiteFormPage):
    form_class = NewProjectForm
    back = "portfolio"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            require_project_creator(self.user)
        except Forbidden as forbidden:
            raise PermissionDenied(str(forbidden)) from forbidden
        return super().dispatch(request, *args, **kwargs)

    def context(self) -> dict[str, Any]:
        # Here and not in the form, where it would also become the API's default.
        if mail_is_set_up():
            self.form.initial["requires_proven_verifier"] = True
        else:
            del self.form.fields["requires_proven_verifier"]
        starts = [
            (_("Empty"), reverse("project-add")),
            (_("Template"), reverse("project-from-template")),
            (_("Copy"), reverse("project-from-copy")),
            (_("Folder"), reverse("project-from-folder")),
        ]
        tabs = [Link(label, url, url == self.request.path) for label, url in starts]
        return super().context() | {"tabs": tabs}

    def saved(self) -> HttpResponse:
        messages.success(self.request, self.form.done_message)
        return redirect(self.form.result)


class DetailsTab(ProjectPage):
    title = _("Project")
    section = "project-details"

    def tab_links(self) -> list[Link]:
        methodology = self.project.methodology
        tabs = [
            (_("Details"), "project-details", True),
            (_("Eligibility"), "eligibility", methodology.eligibility),
            (_("Investment analysis"), "investment", methodology.features.investment_analysis),
        ]
        urls = [(label, self.project.url(name)) for label, name, offered in tabs if offered]
        return [Link(label, url, url == self.request.path) for label, url in urls if len(urls) > 1]


class Details(DetailsTab):
    template_name = "projects/details.html"

    def context(self) -> dict[str, Any]:
        project, renewed = self.project, dict(renewals(self.project))
        return {
            "methodology": project.methodology,
            "options": described_options(project.methodology.options, project.options),
            "crediting": [
                (period, period in renewed, renewed.get(period))
                for period in CreditingPeriod.objects.filter(project=project)
            ],
            "estimates": YearlyEstimate.objects.filter(project=project),
            "plans": plan_spans(project),
            "retention": retention_text(project),
        }


class Eligibility(DetailsTab):
    template_name = "projects/eligibility.html"

    def context(self) -> dict[str, Any]:
        accounts = eligibility_record(self.project)
        return {"accounts": accounts, "open_count": sum(each.answer is None for each in accounts)}


class EligibilityFormPage(FormPage):
    section = "project-details"
    model = EligibilityStatement
    form_class = AnswerPointForm

    def url_of(self, record: Any) -> str:
        return self.project.url("eligibility")


class Investment(DetailsTab):
    template_name = "projects/investment.html"

    def context(self) -> dict[str, Any]:
        project, rule = self.project, analysis_rule(self.project)
        free = [each.label for each in applicable(project, rule.zero_priced).values()]
        context = {"rule": rule, "zero_priced": free, "headings": ITEMS.values()}
        if not (analysis := InvestmentAnalysis.objects.filter(project=project).first()):
            return context
        appraisal = appraise(analysis)
        flows = zip(analysis.years, appraisal.flows, appraisal.flows_with_credits, strict=True)
        rows = [
            (analysis.first_year + number, [*(year[item] for item in ITEMS), *net])
            for number, (year, *net) in enumerate(flows)
        ]
        return context | {"analysis": analysis, "appraisal": appraisal, "rows": rows}


class Assets(ProjectPage):
    title = _("Assets")
    section = "assets"
    template_name = "projects/assets.html"

    def context(self) -> dict[str, Any]:
        kinds = self.project.methodology.asset_kinds
        return {
            "assets": [
                (
                    asset,
                    kinds[asset.kind],
                    described_options(kinds[asset.kind].options, asset.options),
                )
                for asset in Asset.objects.filter(project=self.project)
            ],
            "kinds": offered_kinds(self.project),
            "sources": source_accounts(self.project),
            "methodology": self.project.methodology,
        }
