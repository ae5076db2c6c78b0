from collections.abc import Mapping
from datetime import date
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from projects import methodologies
from projects.errors import Forbidden, Refusal, did_you_mean
from projects.methodologies import catalogue
from projects.models import (
    CreditingPeriod,
    EditableRecord,
    Membership,
    Project,
    Role,
    User,
    YearlyEstimate,
)
from projects.services.access import Actor
from projects.services.audit import append_event
from projects.services.change import Change, changing, save_checked
from projects.services.members import checked_roles, require_mail_for_proof
from projects.services.plant import plant_of, refusing_misfits

# Stored readings and reports would change their meaning with any of these.
# Only an adoption changes the methodology, and it says from which day on.
FIXED_AT_CREATION = ("slug", "methodology_key", "methodology_version", "time_zone")


def may_create_projects(actor: Actor) -> bool:
    """MRV_PROJECT_CREATORS names the accounts that may. With none named, all may."""
    named = {name.strip().lower() for name in settings.PROJECT_CREATORS} - {""}
    if not named or not isinstance(actor, User):
        return True
    return actor.username.lower() in named - {"nobody"}


def require_project_creator(actor: Actor) -> None:
    if not may_create_projects(actor):
        raise Forbidden(
            _(
                "On this installation only some accounts may create projects. "
                "Ask whoever runs the server."
            )
        )


@transaction.atomic
def create_project(actor: Actor, values: Mapping[str, Any]) -> Project:
    """A person who creates a project starts as its administrator, project manager and operator."""
    require_project_creator(actor)
    project = Project(**values)
    if project.requires_proven_verifier:
        require_mail_for_proof()
    with refusing_misfits("methodology_key"):
        catalogue.version_files(project.methodology_key)
    with refusing_misfits("methodology_version"):
        asked = project.methodology_version or None
        project.methodology_version = catalogue.file_version(project.methodology_key, asked)
    with refusing_misfits("methodology_key"):
        methodologies.get(project.methodology_key, project.methodology_version)
    save_checked(project, project)
    plant_of(project)
    append_event(actor, project, project, f"Created project {project}")
    if isinstance(actor, User):
        roles = checked_roles([Role.OPERATOR, Role.ADMINISTRATOR, Role.PROJECT_MANAGER])
        Change(actor, project).add(Membership(user=actor, roles=roles))
    return project


def update_project(
    actor: Actor,
    project: Project,
    values: Mapping[str, Any],
    reason: str = "",
    revision: int | None = None,
) -> Project:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        for field in FIXED_AT_CREATION:
            if values.get(field, getattr(project, field)) != getattr(project, field):
                raise Refusal(_("This is fixed when a project is created."), field)
        change.update(project, values, reason=reason, revision=revision)
        plant_of(project)
        return project


def save_crediting_period(
    actor: Actor,
    project: Project,
    first_day: date | None,
    last_day: date | None,
    period: CreditingPeriod | None = None,
    reason: str = "",
    revision: int | None = None,
) -> CreditingPeriod:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        if not project.methodology.claims_credits:
            raise Refusal(_("This methodology earns no credits, so it has no crediting period."))
        period = period or CreditingPeriod()
        change.save(period, {"first_day": first_day, "last_day": last_day}, reason, revision)
        return period


def save_estimate(
    actor: Actor,
    project: Project,
    year: int,
    reductions_t: float,
    estimate: YearlyEstimate | None = None,
    revision: int | None = None,
) -> YearlyEstimate:
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        estimate = estimate or YearlyEstimate()
        change.save(estimate, {"year": year, "reductions_t": reductions_t}, revision=revision)
        return estimate


def remove_from_plan(actor: Actor, record: EditableRecord, reason: str) -> None:
    with changing(actor, record.project, Role.PROJECT_MANAGER) as change:
        change.remove(record, reason)


def project_named(slug: str) -> Project:
    """For commands: its refusal tells which names there are."""
    if project := Project.objects.filter(slug=slug).first():
        return project
    known = Project.objects.values_list("slug", flat=True)
    cure = did_you_mean(slug, known) or " `mrv load FOLDER` creates one."
    raise Refusal(f"No project is called “{slug}”.{cure}")
