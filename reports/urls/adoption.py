from django.urls import path

from reports.api.adoption import AdoptionViewSet
from reports.views.adoption import AdoptionPage, VersionEffectPanel, VersionsPage

project_pages = [
    path("methodology/versions/", VersionsPage.as_view(), name="methodology-versions"),
    path("methodology/adopt/", AdoptionPage.as_view(), name="methodology-adopt"),
    path("methodology/effect/", VersionEffectPanel.as_view(), name="methodology-effect"),
]
project_api = [("adoptions", AdoptionViewSet)]
