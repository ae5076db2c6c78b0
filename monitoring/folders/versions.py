"""The versions of its methodology that a project's earlier days follow, to and from a folder."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from monitoring.folders.description import EarlierVersionEntry
from monitoring.models.periods import MonitoringPeriod
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.methodologies import catalogue
from projects.models import Project, Role
from projects.models.adoptions import Adoption
from projects.services.access import Actor
from projects.services.change import changing
from projects.services.plant import refusing_misfits
from projects.services.versions import VersionName, adoptions_of, methodology_on


def earlier_versions(project: Project) -> list[dict[str, Any]]:
    """Return a table for each version that another follows, with the last day that it holds."""
    if not (adoptions := adoptions_of(project)):
        return []
    # A verified period keeps its version, so the version can also change at a period's ends.
    first_days = {each.first_day for each in adoptions if each.first_day}
    for period in MonitoringPeriod.objects.filter(project=project):
        first_days |= {period.first_day, period.last_day + ONE_DAY}
    tables = []
    for day in sorted(first_days):
        before, after = (methodology_on(project, each) for each in (day - ONE_DAY, day))
        if (before.key, before.version) != (after.key, after.version):
            name = {"methodology": before.key, "methodology_version": before.version}
            tables.append(name | {"to": day - ONE_DAY})
    return tables


def add_earlier_versions(
    actor: Actor, project: Project, entries: Sequence[EarlierVersionEntry]
) -> None:
    """The project's own version holds from the day after the last of them."""
    in_order = sorted(entries, key=lambda each: each.last_day)
    last_days: list[date] = [each.last_day for each in in_order]
    if len(set(last_days)) < len(last_days):
        raise Refusal(_("Two versions end on the same day. Leave one out."))
    names = [_name_of(each, project) for each in in_order]
    names.append(VersionName(project.methodology_key, project.methodology_version))
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        for (earlier, later), last_day in zip(pairwise(names), last_days, strict=True):
            adoption = Adoption(
                methodology_key=later.key,
                methodology_version=later.version,
                previous_key=earlier.key,
                previous_version=earlier.version,
                first_day=last_day + ONE_DAY,
                reason=_("As the project folder states."),
            )
            change.add(adoption)


def _name_of(entry: EarlierVersionEntry, project: Project) -> VersionName:
    key = entry.methodology or project.methodology_key
    with refusing_misfits():
        name = VersionName(key, catalogue.file_version(key, str(entry.methodology_version)))
    name.load()  # refuses one that does not exist
    return name
