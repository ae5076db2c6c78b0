from django.urls import path

from monitoring.api.duties import DutyRecordViewSet, DutyViewSet
from monitoring.forms.duties import RecordDutyForm, ScheduleDutyForm
from monitoring.views.duties import Duties, DutyFormPage

schedule = DutyFormPage.as_view(form_class=ScheduleDutyForm)

project_pages = [
    path("duties/", Duties.as_view(), name="duties"),
    path("duties/add/", schedule, name="duty-add"),
    path("duties/<slug:duty>/adjust/", schedule, name="duty-adjust"),
    path(
        "duties/<slug:duty>/record/",
        DutyFormPage.as_view(form_class=RecordDutyForm),
        name="duty-record",
    ),
]
project_api = [("duties", DutyViewSet), ("duty-records", DutyRecordViewSet)]
