from django.urls import path

from calculations.api.readings_behind import RunReadings
from calculations.views.readings_behind import ReadingsBehindPage

project_pages = [path("runs/<int:pk>/readings/", ReadingsBehindPage.as_view(), name="run-readings")]
project_api = [("runs", RunReadings)]
