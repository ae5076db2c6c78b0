from django.urls import path

from reports.api.releases import ReleaseNotices
from reports.views.releases import ReleaseNotice

project_pages = [path("journal/<int:pk>/notice/", ReleaseNotice.as_view(), name="release-notice")]
project_api = [("releases", ReleaseNotices)]
