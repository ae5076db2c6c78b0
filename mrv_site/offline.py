"""What makes the journal an installable app that opens with no network.

The scripts are in static/firedamp/js/offline, and docs/offline.md says how they work together.
"""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import path
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from monitoring.instants import to_ms

HTMX = "django_htmx/htmx-2.min.js"
ICON_SIZES = (192, 512)


@login_not_required
def manifest(request: HttpRequest) -> JsonResponse:
    icons = [
        {"src": static(f"firedamp/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in ICON_SIZES
    ]
    described = {
        "id": "/",
        "name": "Firedamp",
        "description": _("Write rounds and journal entries, also with no network."),
        "lang": get_language(),
        "start_url": "/",
        "display": "standalone",
        "background_color": "#f5f5f1",
        "theme_color": "#132124",
        "icons": icons,
    }
    return JsonResponse(described, content_type="application/manifest+json")


@login_not_required
@never_cache
def service_worker(request: HttpRequest) -> HttpResponse:
    """It is served from the root, because a worker controls only what lies below its address."""
    names, files_hash = _static_files()
    version = hashlib.sha256(f"{files_hash}{_device_page()}".encode()).hexdigest()[:16]
    context = {"files": json.dumps([static(name) for name in names]), "version": version}
    script = render_to_string("offline/service-worker.js", context)
    return HttpResponse(script, content_type="text/javascript")


@cache
def _static_files() -> tuple[list[str], str]:
    """Return the files that every page needs, and a hash of their content."""
    own = Path(str(finders.find("firedamp/logo.svg"))).parent
    files = sorted(each for each in own.rglob("*") if each.is_file())
    names = [HTMX, *(each.relative_to(own.parent).as_posix() for each in files)]
    digest = hashlib.sha256()
    for name in names:
        digest.update(Path(str(finders.find(name))).read_bytes())
    return names, digest.hexdigest()


@login_not_required
def device(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_device_page())


def _device_page() -> str:
    """Rendered without the request, so that it is the same for everyone."""
    return render_to_string("offline/device.html", {"title": _("On this device")})


@login_not_required
@never_cache
def session(request: HttpRequest) -> JsonResponse:
    """Who is signed in, and the key that encrypts their entries while they wait on a device."""
    told: dict[str, Any] = {"user": "", "now_ms": to_ms(timezone.now())}
    if request.user.is_authenticated:
        user = str(request.user.pk)
        key = salted_hmac("firedamp.waiting-entries", user, algorithm="sha256").hexdigest()
        told |= {"user": user, "key": key, "csrf_token": get_token(request)}
    return JsonResponse(told)


routes = [
    path("manifest.webmanifest", manifest, name="manifest"),
    path("service-worker.js", service_worker, name="service-worker"),
    path("device/", device, name="device"),
    path("device/session/", session, name="device-session"),
]
