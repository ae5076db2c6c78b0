from datetime import date
from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from projects.forms import project as forms
from projects.forms.assets import AssetForm, RemoveAssetForm
from projects.forms.eligibility import AnswerPointForm, RenewalForm, TierGuideForm
from projects.forms.investment import InvestmentForm
from projects.forms.parameters import ParameterForm, RemoveParameterForm
from projects.models import Asset, CreditingPeriod, ParameterValue, Project, YearlyEstimate
from projects.models.eligibility import EligibilityStatement, Renewal
from projects.models.investment import InvestmentAnalysis
from projects.models.plan import AbsentSource, PlanRevision
from projects.services.access import check_roles
from projects.services.investment import appraise
from projects.services.plan import retained_until
from projects.services.versions import VersionName
from projects.web.api import ProjectViewSet, form_action, serializer_for
from projects.web.forms import ServiceForm
from projects.web.site import submit_form, takes
from projects.web.visit import enter_project, signed_in_user


class ProjectSerializer(serializers.ModelSerializer[Project]):
    retained_until = serializers.SerializerMethodField()
    methodology_version = serializers.SerializerMethodField(help_text="The one adopted last.")

    class Meta:
        model = Project
        exclude = ["id"]

    def get_methodology_version(self, project: Project) -> str:
        return VersionName(project.methodology_key, project.methodology_version).shown

    def get_retained_until(self, project: Project) -> date | None:
        return retained_until(project)


class ProjectsViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Project]
):
    """The projects that you belong to."""

    queryset = Project.objects.none()
    serializer_class = ProjectSerializer
    lookup_field = "slug"
    lookup_url_kwarg = "project"
    lookup_value_converter = "slug"

    def get_queryset(self) -> QuerySet[Project]:
        if getattr(self, "swagger_fake_view", False):
            return Project.objects.none()
        return Project.objects.visible_to(signed_in_user(self.request))

    @takes(forms.NewProjectForm, ProjectSerializer, 201)
    def create(self, request: Request) -> Response:
        return submit_form(forms.NewProjectForm, request, ProjectSerializer, 201)

    @takes(forms.ProjectForm)
    def partial_update(self, request: Request, project: str) -> Response:
        return self._submit(forms.ProjectForm)

    @takes(TierGuideForm)
    @action(["post"], detail=True)
    def tier(self, request: Request, project: str) -> Response:
        return self._submit(TierGuideForm)

    def _submit(self, form_class: type[ServiceForm]) -> Response:
        visit = enter_project(self.request, self.kwargs["project"])
        check_roles(visit.roles, form_class.roles)
        return submit_form(form_class, self.request, project=visit.project)


class CreditingPeriodViewSet(ProjectViewSet):
    queryset = CreditingPeriod.objects.all()
    serializer_class = serializer_for(CreditingPeriod)
    create = form_action("create", forms.CreditingPeriodForm)
    partial_update = form_action("partial_update", forms.CreditingPeriodForm)
    destroy = form_action("destroy", forms.RemoveFromPlanForm)


class EstimateViewSet(ProjectViewSet):
    queryset = YearlyEstimate.objects.all()
    serializer_class = serializer_for(YearlyEstimate)
    create = form_action("create", forms.EstimateForm)
    partial_update = form_action("partial_update", forms.EstimateForm)
    destroy = form_action("destroy", forms.RemoveFromPlanForm)


class PlanRevisionViewSet(ProjectViewSet):
    queryset = PlanRevision.objects.all()
    serializer_class = serializer_for(PlanRevision)
    create = form_action("create", forms.PlanRevisionForm)


class AbsentSourceViewSet(ProjectViewSet):
    queryset = AbsentSource.objects.all()
    serializer_class = serializer_for(AbsentSource)
    create = form_action("create", forms.AbsentSourceForm)
    partial_update = form_action("partial_update", forms.AbsentSourceForm)
    destroy = form_action("destroy", forms.RemoveFromPlanForm)


class AssetViewSet(ProjectViewSet):
    queryset = Asset.objects.all()
    serializer_class = serializer_for(Asset)
    create = form_action("create", AssetForm)
    partial_update = form_action("partial_update", AssetForm)
    destroy = form_action("destroy", RemoveAssetForm)


class ParameterViewSet(ProjectViewSet):
    queryset = ParameterValue.objects.all()
    serializer_class = serializer_for(ParameterValue)
    filterset_fields = ["symbol"]
    create = form_action("create", ParameterForm)
    partial_update = form_action("partial_update", ParameterForm)
    destroy = form_action("destroy", RemoveParameterForm)


class EligibilityViewSet(ProjectViewSet):
    queryset = EligibilityStatement.objects.all()
    serializer_class = serializer_for(EligibilityStatement)
    create = form_action("create", AnswerPointForm)
    partial_update = form_action("partial_update", AnswerPointForm)


class RenewalViewSet(ProjectViewSet):
    queryset = Renewal.objects.all()
    serializer_class = serializer_for(Renewal)
    create = form_action("create", RenewalForm)


class InvestmentSerializer(serializers.ModelSerializer[InvestmentAnalysis]):
    appraisal = serializers.SerializerMethodField()

    class Meta:
        model = InvestmentAnalysis
        exclude = ["project", "removed"]

    def get_appraisal(self, analysis: InvestmentAnalysis) -> dict[str, Any]:
        found = appraise(analysis)
        return {
            "without_credits": found.without_credits._asdict(),
            "with_credits": found.with_credits._asdict(),
            "sensitivity": {
                item: {"lower": lower._asdict(), "higher": higher._asdict()}
                for item, lower, higher in found.sensitivities
            },
        }


class InvestmentViewSet(ProjectViewSet):
    """A project has one. Each year's figures are investment_1, revenue_1 and so on."""

    queryset = InvestmentAnalysis.objects.all()
    serializer_class = InvestmentSerializer
    create = form_action("create", InvestmentForm)
