from django.urls import path

from reports.api.plant import PlantViewSet
from reports.views.plant import PlantPanel, Wall

project_pages = [
    path("plant/", PlantPanel.as_view(), name="plant-panel"),
    path("wall/", Wall.as_view(), name="wall"),
]
project_api = [("plant", PlantViewSet)]
