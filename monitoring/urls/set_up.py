from django.urls import path

from monitoring.api import set_up as api
from monitoring.forms.starting import ExportFolderForm
from monitoring.views import set_up as views
from projects.web.pages import FormPage

site_pages = [
    path("projects/new/template/", views.FromTemplate.as_view(), name="project-from-template"),
    path("projects/new/copy/", views.FromCopy.as_view(), name="project-from-copy"),
    path("projects/new/folder/", views.FromFolder.as_view(), name="project-from-folder"),
]
project_pages = [
    path("set-up/columns/<int:pk>/", views.ColumnsPage.as_view(), name="set-up-columns"),
    path("meters/import/", views.ImportMetersPage.as_view(), name="meter-import"),
    path("meters/template/", views.MeterTemplate.as_view(), name="meter-template"),
    path(
        "details/export/",
        FormPage.as_view(form_class=ExportFolderForm, section="project-details"),
        name="folder-export",
    ),
]
site_api = [("new-project", api.NewProjectViewSet)]
project_api = [
    ("uploads", api.UploadSetUp),
    ("meters", api.MeterSheets),
    ("folder", api.FolderViewSet),
]
