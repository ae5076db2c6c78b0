"""The sidebar, and what else every page's frame shows."""

from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from mrv_site.unused_pages import unused_pages
from projects.models import Notice, Project
from projects.web.pages import Link
from projects.web.visit import visit_of


@dataclass(frozen=True)
class Entry:
    label: StrOrPromise
    url_name: str
    icon: str


@dataclass(frozen=True)
class Section:
    label: StrOrPromise
    items: list[Link]


SIDEBAR: list[tuple[StrOrPromise, list[Entry]]] = [
    ("", [Entry(_("Today"), "project-home", "home")]),
    (
        _("Data"),
        [
            Entry(_("Journal"), "journal", "book"),
            Entry(_("Logger files"), "imports", "upload"),
            Entry(_("Explorer"), "explorer", "chart"),
        ],
    ),
    (
        _("Quality"),
        [
            Entry(_("Meters"), "meters", "gauge"),
            Entry(_("Duties"), "duties", "calendar"),
            Entry(_("Substitutions"), "substitutions", "wrench"),
        ],
    ),
    (
        _("Results"),
        [
            Entry(_("Periods"), "periods", "calculator"),
            Entry(_("Reports"), "reports", "file"),
            Entry(_("Findings"), "findings", "flag"),
        ],
    ),
    (
        _("Set-up"),
        [
            Entry(_("Quick set-up"), "set-up", "clipboard"),
            Entry(_("Project"), "project-details", "settings"),
            Entry(_("Assets"), "assets", "factory"),
            Entry(_("Channels"), "channels", "signal"),
            Entry(_("Parameters"), "parameters", "table"),
            Entry(_("Methodology"), "methodology", "sigma"),
            Entry(_("Members"), "members", "users"),
            Entry(_("Audit trail"), "audit-trail", "shield"),
        ],
    ),
]


def _links(project: Project, entries: list[Entry], active: str, unused: set[str]) -> list[Link]:
    return [
        Link(each.label, project.url(each.url_name), each.url_name == active, each.icon)
        for each in entries
        if each.url_name not in unused
    ]


def page_frame(request: HttpRequest) -> dict[str, Any]:
    frame: dict[str, Any] = {"demo_mode": settings.DEMO_MODE, "project": None, "navigation": []}
    user = getattr(request, "user", None)
    if user is not None and user.is_authenticated:
        frame["unread_notices"] = Notice.objects.unread_by(user).count()
    if visit := visit_of(request):
        frame["project"] = visit.project
        frame["roles"] = visit.roles
        unused = unused_pages(visit.project) - {visit.section}
        frame["navigation"] = [
            Section(label, _links(visit.project, entries, visit.section, unused))
            for label, entries in SIDEBAR
        ]
    return frame
