from monitoring.forms.substitutions import (
    ApproveSubstitutionForm,
    ProposeForm,
    RejectSubstitutionForm,
    WithdrawSubstitutionForm,
)
from monitoring.models.substitutions import Substitution
from projects.web.api import ProjectViewSet, form_action, serializer_for


class SubstitutionViewSet(ProjectViewSet):
    queryset = Substitution.objects.all()
    serializer_class = serializer_for(Substitution)
    filterset_fields = ["state", "rule"]
    create = form_action("create", ProposeForm)
    approve = form_action("approve", ApproveSubstitutionForm)
    reject = form_action("reject", RejectSubstitutionForm)
    withdraw = form_action("withdraw", WithdrawSubstitutionForm)
