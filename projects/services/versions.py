"""Which version of its methodology a project follows on which day.

`project.methodology` is the one adopted last: the set-up is entered and checked against that one.
Whatever concerns a period uses `methodology_on`, or a run's own methodology.
"""

from collections.abc import Sequence
from copy import copy
from datetime import date
from typing import NamedTuple, Self

from django.conf import settings
from django.utils.module_loading import import_string
from django.utils.translation import get_language

from projects.errors import Refusal
from projects.methodologies import Methodology, catalogue
from projects.methodologies.wording import worded
from projects.models import Project
from projects.models.adoptions import Adoption
from projects.services.plant import refusing_misfits


class VersionName(NamedTuple):
    """Names a methodology's file. A blank version is the first file."""

    key: str
    version: str

    @classmethod
    def of(cls, methodology: Methodology) -> Self:
        with refusing_misfits():
            is_later = methodology.version in catalogue.version_files(methodology.key)
        return cls(methodology.key, methodology.version if is_later else catalogue.FIRST)

    @property
    def shown(self) -> str:
        """The version as its file states it, or nothing if that file cannot be read."""
        try:
            return self.version or self.load().version
        except Refusal:
            return ""

    def load(self) -> Methodology:
        with refusing_misfits():
            return worded(catalogue.get(self.key, self.version), get_language())


def shown_versions(key: str) -> list[Methodology]:
    """Return every version of a methodology in the reader's language, oldest first."""
    with refusing_misfits():
        return [worded(each, get_language()) for each in catalogue.versions(key)]


def adoptions_of(project: Project) -> list[Adoption]:
    return list(Adoption.objects.filter(project=project))


def adopted_for(project: Project, adoptions: Sequence[Adoption], day: date) -> VersionName:
    """Return the version that the project has chosen for this day, verified or not."""
    for adoption in reversed(adoptions):
        if adoption.first_day is None or adoption.first_day <= day:
            return VersionName(adoption.methodology_key, adoption.methodology_version)
    if adoptions:
        return VersionName(adoptions[0].previous_key, adoptions[0].previous_version)
    return VersionName(project.methodology_key, project.methodology_version)


def project_on(project: Project, day: date) -> Project:
    """Return the project as it is for a period that ends on this day. It is for reading only.

    A verified period keeps the version that it was verified with, until it is restated.
    """
    if project.is_under_one_version or not (adoptions := adoptions_of(project)):
        return project
    # Reports belong to an app above this one, so a setting names the function.
    kept = import_string(settings.VERIFIED_VERSION)(project, day)
    name = kept or adopted_for(project, adoptions, day)
    own = VersionName(project.methodology_key, project.methodology_version)
    is_current = name == own == adopted_for(project, adoptions, date.max)
    return project if is_current else project_under(project, name)


def project_under(project: Project, name: VersionName) -> Project:
    """Return a copy of the project that follows this version. It is for reading only."""
    other = copy(project)
    other.methodology_key, other.methodology_version = name
    other.is_under_one_version = True
    return other


def methodology_on(project: Project, day: date) -> Methodology:
    """Return the methodology of a period that ends on this day."""
    return project_on(project, day).methodology
