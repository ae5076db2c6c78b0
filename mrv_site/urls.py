"""Gathers the routes that each module of an app's `urls` package declares.

A module may declare `site_pages` and `project_pages` (paths), and `site_api` and `project_api`
(pairs of prefix and viewset).
"""

from typing import Any

from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from mrv_site import offline
from mrv_site.health import healthz
from projects.discovery import import_submodules

_PACKAGES = ["projects.urls", "monitoring.urls", "calculations.urls", "reports.urls"]
_modules = [module for package in _PACKAGES for module in import_submodules(package)]


def _declared(name: str) -> list[Any]:
    return [route for module in _modules for route in getattr(module, name, [])]


def _api_routes(name: str) -> list[Any]:
    """A router for each viewset, since a higher app may add actions under a lower one's prefix."""
    routes = []
    for prefix, viewset in _declared(name):
        router = SimpleRouter(use_regex_path=False)
        router.register(prefix, viewset, basename=prefix.replace("/", "-"))
        routes += router.urls
    return routes


_api = [
    path("schema/", SpectacularAPIView.as_view(authentication_classes=[]), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api:schema", authentication_classes=[]),
        name="docs",
    ),
    path("projects/<slug:project>/", include(_api_routes("project_api"))),
    *_api_routes("site_api"),
]

handler404 = "projects.web.api_policies.not_found"
urlpatterns = [
    path("healthz", healthz, name="healthz"),
    *offline.routes,
    path("api/v1/", include((_api, "api"))),
    path("p/<slug:project>/", include(_declared("project_pages"))),
    *_declared("site_pages"),
]
