"""Moving a project to another version of its methodology, or to another edition's key."""

from datetime import date

from django.utils.translation import gettext as _

from monitoring.models.periods import MonitoringPeriod
from monitoring.services.channels import plant_with_channels
from projects.day_spans import ONE_DAY
from projects.errors import Refusal
from projects.messages import message_template, sentences
from projects.methodologies import catalogue
from projects.models import Project, Role
from projects.models.adoptions import Adoption
from projects.services.access import Actor, holders_of, user_of
from projects.services.change import changing
from projects.services.notices import notify
from projects.services.plant import refusing_misfits
from projects.services.versions import VersionName, adopted_for, adoptions_of, project_under

ADOPTED = message_template("methodology.adopted", "Adopted version {version} of {methodology}")
FROM_DAY = message_template("methodology.adopted_from", "It applies from {day} on.")
FOR_ALL_DAYS = message_template("methodology.adopted_for_all", "It applies to all days.")
VERIFIED_KEPT = message_template(
    "methodology.verified_kept", "A verified period keeps its version until it is restated."
)
TOLD = (Role.PLANT_MANAGER, Role.PROJECT_MANAGER, Role.VERIFIER)


def version_named(project: Project, version: str | None, key: str | None = None) -> VersionName:
    """Return that version, or the newest, of the project's methodology or of another.

    The key of another edition in place of a version stands for that edition's newest.
    """
    if key is None and version in catalogue.files():
        key, version = version, None
    key = key or project.methodology_key
    with refusing_misfits("version"):
        return VersionName(key, catalogue.file_version(key, version))


def first_day_from(project: Project, period: MonitoringPeriod | None) -> date | None:
    """Return the period's first day. With no period, return the day after the last one, if any."""
    if period is not None:
        return period.first_day
    last = MonitoringPeriod.objects.filter(project=project).last()
    return last.last_day + ONE_DAY if last else None


def require_fitting(project: Project, name: VersionName) -> None:
    """Refuse a version that cannot read the project's set-up."""
    other = project_under(project, name)
    if bool(other.methodology.metered) != bool(project.methodology.metered):
        raise Refusal(_("A project that reports metered emissions cannot change its purpose."))
    if other.methodology.claims_credits != project.methodology.claims_credits:
        raise Refusal(_("An inventory and a project that claims credits cannot change places."))
    if other.methodology.claim != project.methodology.claim:
        message = _("Every version of a project must claim the same figure, here %(symbol)s.")
        raise Refusal(message % {"symbol": project.methodology.claim}, "version")
    try:
        plant_with_channels(other)
    except Refusal as refusal:
        message = _(
            "The project’s set-up does not fit version %(version)s. %(fault)s "
            "Change the set-up first, or choose another version."
        )
        values = {"version": other.methodology.version, "fault": refusal}
        raise Refusal(message % values, "version") from refusal


def adopt_version(
    actor: Actor,
    project: Project,
    version: str | None,
    period: MonitoringPeriod | None,
    reason: str,
    key: str | None = None,
) -> Adoption:
    """Follow that version from this period on. With no period, only later ones follow it."""
    with changing(actor, project, Role.PROJECT_MANAGER) as change:
        project.refresh_from_db()
        if period is not None:
            period.refresh_from_db()
            if period.removed or period.project_id != project.pk:
                raise Refusal(_("Choose one of this project’s periods."), "period")
        name, first_day = version_named(project, version, key), first_day_from(project, period)
        require_fitting(project, name)
        _require_a_change(project, name, first_day)
        methodology = name.load()
        summary = ADOPTED(version=methodology.version, methodology=methodology.title)
        adoption = Adoption(
            methodology_key=name.key,
            methodology_version=name.version,
            previous_key=project.methodology_key,
            previous_version=project.methodology_version,
            first_day=first_day,
            reason=reason.strip(),
        )
        change.add(adoption, summary, reason)
        values = {"methodology_key": name.key, "methodology_version": name.version}
        change.update(project, values, reason=reason)

        told = [each for each in holders_of(project, *TOLD) if each != user_of(actor)]
        days = FROM_DAY(day=first_day) if first_day else FOR_ALL_DAYS()
        body = sentences(days, VERIFIED_KEPT())
        notify(project, told, summary, body, adoption.get_absolute_url())
        return adoption


def _require_a_change(project: Project, name: VersionName, first_day: date | None) -> None:
    adoptions, start = adoptions_of(project), first_day or date.min
    days = [start, *(max(start, each.first_day or start) for each in adoptions)]
    if all(adopted_for(project, adoptions, day) == name for day in days):
        message = _("The project has adopted version %(version)s for these days already.")
        raise Refusal(message % {"version": name.load().version}, "version")
