from django.urls import path

from projects.api.activity import AuditEventViewSet, FileViewSet, JobViewSet, NoticeViewSet
from projects.views import activity, audit

site_pages = [
    path("notices/", activity.Notices.as_view(), name="notices"),
    path("notices/<int:pk>/", activity.OpenNotice.as_view(), name="notice"),
]
project_pages = [
    path("audit/", audit.AuditTrail.as_view(), name="audit-trail"),
    path("audit/<int:pk>/", audit.AuditEventPage.as_view(), name="audit-event"),
    path("files/<int:pk>/", activity.FileDownload.as_view(), name="file"),
    path("jobs/", activity.JobList.as_view(), name="jobs"),
    path("jobs/<uuid:pk>/", activity.JobPage.as_view(), name="job"),
    path("jobs/<uuid:pk>/progress/", activity.JobProgress.as_view(), name="job-progress"),
]
site_api = [("notices", NoticeViewSet)]
project_api = [("audit-events", AuditEventViewSet), ("files", FileViewSet), ("jobs", JobViewSet)]
