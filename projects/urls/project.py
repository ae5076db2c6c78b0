from functools import partial

from django.urls import path

from projects.api import project as api
from projects.forms import project as forms
from projects.forms.assets import AssetForm, RemoveAssetForm
from projects.forms.eligibility import RenewalForm, TierGuideForm
from projects.forms.investment import InvestmentForm
from projects.forms.parameters import ParameterForm, RemoveParameterForm
from projects.models import Asset, CreditingPeriod, ParameterValue, YearlyEstimate
from projects.models.plan import AbsentSource
from projects.views import project as views
from projects.web.pages import FormPage, form_routes

details = partial(form_routes, "project-details")
form = partial(FormPage.as_view, section="project-details")
remove = forms.RemoveFromPlanForm

site_pages = [path("projects/new/", views.NewProject.as_view(), name="project-add")]
project_pages = [
    path("details/", views.Details.as_view(), name="project-details"),
    path("details/edit/", form(form_class=forms.ProjectForm), name="project-edit"),
    path("details/tier/", form(form_class=TierGuideForm), name="tier-guide"),
    *details(
        CreditingPeriod,
        "crediting",
        "crediting",
        add=forms.CreditingPeriodForm,
        edit=forms.CreditingPeriodForm,
        remove=remove,
    ),
    *details(
        YearlyEstimate,
        "estimates",
        "estimate",
        add=forms.EstimateForm,
        edit=forms.EstimateForm,
        remove=remove,
    ),
    *details(None, "plan", "plan", add=forms.PlanRevisionForm),
    *details(None, "renewals", "renewal", add=RenewalForm),
    path("eligibility/", views.Eligibility.as_view(), name="eligibility"),
    path("eligibility/add/", views.EligibilityFormPage.as_view(), name="eligibility-add"),
    path(
        "eligibility/<int:pk>/edit/", views.EligibilityFormPage.as_view(), name="eligibility-edit"
    ),
    path("investment/", views.Investment.as_view(), name="investment"),
    path(
        "investment/edit/",
        form(form_class=InvestmentForm, template_name="projects/investment_form.html"),
        name="investment-edit",
    ),
    path("assets/", views.Assets.as_view(), name="assets"),
    *form_routes(
        "assets", Asset, "assets", "asset", add=AssetForm, edit=AssetForm, remove=RemoveAssetForm
    ),
    *form_routes(
        "assets",
        AbsentSource,
        "absent-sources",
        "absence",
        add=forms.AbsentSourceForm,
        edit=forms.AbsentSourceForm,
        remove=remove,
    ),
    *form_routes(
        "parameters",
        ParameterValue,
        "parameters",
        "parameter",
        add=ParameterForm,
        edit=ParameterForm,
        remove=RemoveParameterForm,
    ),
]
site_api = [("projects", api.ProjectsViewSet)]
project_api = [
    ("crediting-periods", api.CreditingPeriodViewSet),
    ("estimates", api.EstimateViewSet),
    ("plan-revisions", api.PlanRevisionViewSet),
    ("absent-sources", api.AbsentSourceViewSet),
    ("assets", api.AssetViewSet),
    ("parameters", api.ParameterViewSet),
    ("eligibility", api.EligibilityViewSet),
    ("renewals", api.RenewalViewSet),
    ("investment-analysis", api.InvestmentViewSet),
]
