from django.urls import path

from calculations.api.meter_changes import MeterChangeViewSet
from calculations.views.meter_changes import MeterChangePage, MeterChanges

project_pages = [
    path("meters/changes/", MeterChanges.as_view(), name="meter-changes"),
    path("meters/changes/<int:pk>/", MeterChangePage.as_view(), name="meter-change"),
]
project_api = [("meter-changes", MeterChangeViewSet)]
