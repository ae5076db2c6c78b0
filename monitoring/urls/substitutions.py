from django.urls import path

from monitoring.api.substitutions import SubstitutionViewSet
from monitoring.forms.substitutions import (
    ApproveSubstitutionForm,
    ProposeForm,
    RejectSubstitutionForm,
    WithdrawSubstitutionForm,
)
from monitoring.models.substitutions import Substitution
from monitoring.views.substitutions import SubstitutionPage, Substitutions
from projects.web.pages import FormPage, form_routes

propose = FormPage.as_view(
    form_class=ProposeForm,
    section="substitutions",
    template_name="monitoring/substitutions/propose.html",
)

project_pages = [
    path("corrections/", Substitutions.as_view(), name="substitutions"),
    path("corrections/add/", propose, name="substitution-add"),
    path("corrections/<int:pk>/", SubstitutionPage.as_view(), name="substitution"),
    *form_routes(
        "substitutions",
        Substitution,
        "corrections",
        "substitution",
        approve=ApproveSubstitutionForm,
        reject=RejectSubstitutionForm,
        withdraw=WithdrawSubstitutionForm,
    ),
]
project_api = [("substitutions", SubstitutionViewSet)]
