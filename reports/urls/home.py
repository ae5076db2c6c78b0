from django.urls import path

from reports.api.home import OverviewViewSet
from reports.views.home import Portfolio, Today

site_pages = [path("", Portfolio.as_view(), name="portfolio")]
project_pages = [path("", Today.as_view(), name="project-home")]
project_api = [("overview", OverviewViewSet)]
