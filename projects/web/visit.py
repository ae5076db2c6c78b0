"""Ties a request to one of the user's projects. What lies outside them is a 404."""

from dataclasses import dataclass
from typing import cast

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils import timezone

from projects.models import Project, User
from projects.services.access import use_project


@dataclass(frozen=True)
class Visit:
    project: Project
    roles: frozenset[str]
    section: str


def signed_in_user(request: HttpRequest) -> User:
    """The middleware or DRF has already turned everyone else away."""
    return cast(User, request.user)


def enter_project(request: HttpRequest, slug: str, section: str = "") -> Visit:
    user = signed_in_user(request)
    project = get_object_or_404(Project.objects.visible_to(user), slug=slug)
    timezone.activate(project.zone)
    visit = Visit(project, use_project(user, project), section)
    setattr(request, "visit", visit)  # noqa: B010
    return visit


def visit_of(request: HttpRequest) -> Visit | None:
    return getattr(request, "visit", None)
