"""The checklist that leads a new project to its first result."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from calculations.models.runs import Run
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.deliveries import Delivery
from monitoring.models.periods import MonitoringPeriod
from monitoring.services.channels import plant_with_channels
from monitoring.services.parameter_cover import parameter_covers
from projects.methodologies.needs import input_needs
from projects.models import Asset, CreditingPeriod, Membership, Project, ProjectOwned, Role
from reports.models.reports import Report


class FirstStep(NamedTuple):
    label: str
    hint: str
    url: str
    done: bool


def first_steps(project: Project) -> list[FirstStep]:
    """Empty once a report has been started, whose own page lists what it still needs."""
    if Report.objects.filter(project=project).exists():
        return []

    def has(model: type[ProjectOwned]) -> bool:
        return model.objects.filter(project=project).exists()

    needs = input_needs(plant_with_channels(project))
    served = {(need.asset, need.input.key) for need in needs if need.channels}
    unserved = [
        n
        for n in needs
        if n.needed and not served & {(n.asset, key) for key in (n.input.key, *n.instead_of)}
    ]
    held = {role for each in Membership.objects.filter(project=project) for role in each.roles}
    credits = project.methodology.claims_credits
    steps = [
        (
            not has(Run),
            _("Take the short way: Quick set-up"),
            _("It starts from a logger’s file, and does all of the steps below in a few forms."),
            "set-up",
            False,
        ),
        (
            credits,
            _("Give the crediting period"),
            _("Project manager"),
            "project-details",
            has(CreditingPeriod),
        ),
        (
            bool(project.methodology.features.tier_guide),
            _("Choose the tier"),
            _("Project manager"),
            "project-details",
            bool(project.options),
        ),
        (True, _("Add the assets"), _("Project manager"), "assets", has(Asset)),
        (
            True,
            _("Add the channels that they need"),
            _("Project manager"),
            "channels",
            has(Channel) and not unserved,
        ),
        (
            True,
            _("Enter the parameters"),
            _("Project manager"),
            "parameters",
            has(Asset) and not any(c.lacking for c in parameter_covers(project)),
        ),
        (
            True,
            _("Give people their roles"),
            _("Administrator"),
            "members",
            held >= {Role.PLANT_MANAGER, Role.PROJECT_MANAGER, Role.VERIFIER},
        ),
        (
            True,
            _("Bring in readings"),
            _("Operator or plant manager: upload a file, or write in the journal."),
            "imports",
            has(Delivery),
        ),
        (
            True,
            _("Add a monitoring period"),
            _("Project manager"),
            "periods",
            has(MonitoringPeriod),
        ),
        (True, _("Calculate it"), _("This gives the first result."), "periods", has(Run)),
        (
            project.methodology.has_meters,
            _("Register the meters and their calibrations"),
            _("Administrator. A report needs them."),
            "meters",
            has(Calibration),
        ),
    ]
    return [
        FirstStep(label, hint, project.url(page), done)
        for wanted, label, hint, page, done in steps
        if wanted
    ]
