"""Tells of an incident at the plant."""

from calculations.engine.checks.labels import label
from calculations.live.state import SILENT, Incident, PlantState, main_figure
from calculations.services.check_texts import CheckWriter
from projects.messages import (
    Message,
    Name,
    Quantity,
    Term,
    message_template,
    plural_template,
    sentences,
    with_names,
)
from projects.methodologies import Methodology
from projects.models import Project, Role
from projects.services.access import holders_of
from projects.services.notices import notify

_SILENT = plural_template(
    "alert.silent", "{count} channel is silent", "{count} channels are silent"
)
_LATE = plural_template(
    "alert.late",
    "{count} channel has no recent readings",
    "{count} channels have no recent readings",
)
_LABEL = message_template("alert.label", "{label}")
_AT_ASSET = message_template("alert.at_asset", "{asset}: {what}")
_LOSING = message_template("alert.losing", "{what}, losing {rate} an hour")
_LOST = message_template("alert.lost", "{what}, which lost {rate} an hour")
_AT_STAKE = message_template("alert.at_stake", "{what}, with {rate} an hour at stake")


def figure_unit(methodology: Methodology) -> str:
    symbol = main_figure(methodology)
    return methodology.equations[symbol].unit if symbol else ""


def incident_title(incident: Incident, state: PlantState, methodology: Methodology) -> Message:
    check = incident.check
    assets = {each.key: each for each in state.setup.assets} if state.setup else {}
    asset = assets.get(check.asset)
    if check.code == SILENT:
        what = (_SILENT if incident.is_urgent else _LATE)(count=len(check.channels))
    else:
        what = _LABEL(label=Term(label(check.code, methodology, asset.kind if asset else "")))
    return _AT_ASSET(asset=Name("asset", asset.key, asset.name), what=what) if asset else what


def send_alert(project: Project, state: PlantState, incident: Incident) -> None:
    """The project manager hears too of what will block the report."""
    assert state.setup
    check, methodology = incident.check, project.methodology
    subject = incident_title(incident, state, methodology)
    if incident.tonnes_per_hour is not None:
        template = _AT_STAKE
        if incident.is_loss and methodology.claim:
            template = _LOSING if incident.is_ongoing else _LOST
        rate = Quantity(incident.tonnes_per_hour, figure_unit(methodology), digits=3)
        subject = template(what=subject, rate=rate)
    names = CheckWriter(state.setup, methodology, project).names
    body = with_names(sentences(check.what, check.cause, check.advice), names)
    roles = [Role.PLANT_MANAGER]
    if check.severity == "blocking":
        roles.append(Role.PROJECT_MANAGER)
    url = project.get_absolute_url()
    notify(project, holders_of(project, *roles), subject, body, url, incident.once_key)
