from django.urls import path

from projects.api.methodologies import MethodologyViewSet
from projects.views.methodology import MethodologyPage

project_pages = [path("methodology/", MethodologyPage.as_view(), name="methodology")]
site_api = [("methodologies", MethodologyViewSet)]
