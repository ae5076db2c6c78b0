from django.urls import path

from projects.api.files import FileViewSet
from projects.views.files import Download

project_pages = [path("files/<int:pk>/", Download.as_view(), name="file")]
project_api = [("files", FileViewSet)]
