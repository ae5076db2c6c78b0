from monitoring.forms.elsewhere import ReportedElsewhereForm, WithdrawReportedElsewhereForm
from monitoring.models.elsewhere import SpanReportedElsewhere
from projects.web.api import ProjectViewSet, form_action, serializer_for


class ReportedElsewhereViewSet(ProjectViewSet):
    """Days of the crediting period that a report outside this project accounts for."""

    queryset = SpanReportedElsewhere.objects.all()
    serializer_class = serializer_for(SpanReportedElsewhere)
    create = form_action("create", ReportedElsewhereForm)
    destroy = form_action("destroy", WithdrawReportedElsewhereForm)
