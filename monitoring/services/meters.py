"""Keeps the meter register, and which meter served which channel when."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from monitoring.models.channels import Channel
from monitoring.models.meter_changes import MeterChange
from monitoring.models.meters import Installation, Meter
from monitoring.services.approval import tell_project_managers
from monitoring.services.meter_changes import (
    DIALS,
    record_changed_terms,
    record_shortened_time,
    terms_of,
)
from monitoring.services.meter_tags import (
    generation_for,
    require_one_position,
    require_other_instrument,
)
from monitoring.services.swap_rules import require_swappable
from projects.errors import Refusal
from projects.messages import message_template
from projects.methodologies import units
from projects.models import Project, Role
from projects.services.access import Actor
from projects.services.change import Change, changing

# Changing one of these changes the corrections of days past.
BEARING_ON_CLAIM = ("max_error", "error_basis", "calibration_months", "calibration_days")
BEARING_ON_OFFSETS = ("range_low", "range_high", "unit")

_TERMS_CHANGED = message_template(
    "meter_change.notice", "{name} changed the terms of meter {meter}"
)


def add_meter(actor: Actor, project: Project, **values: Any) -> Meter:
    with changing(actor, project, Role.ADMINISTRATOR) as change:
        meter = Meter(**values)
        meter.generation = generation_for(project, meter, meter.tag)
        change.add(meter)
        require_other_instrument(meter)
        return meter


def change_meter(
    actor: Actor,
    meter: Meter,
    values: Mapping[str, Any],
    reason: str = "",
    revision: int | None = None,
) -> Meter:
    with changing(actor, meter.project, Role.ADMINISTRATOR) as change:
        meter.refresh_from_db()
        changed = {name for name, value in values.items() if getattr(meter, name) != value}
        _keep_meaning_of_errors(meter, changed)
        with_offsets = meter.error_basis != Meter.Basis.READING
        bearing = changed & {*BEARING_ON_CLAIM, *(BEARING_ON_OFFSETS if with_offsets else ())}
        before = terms_of(meter)
        if "tag" in changed:
            values = {**values, "generation": generation_for(meter.project, meter, values["tag"])}
        change.update(meter, values, reason=reason, revision=revision)
        if "tag" in changed:
            require_other_instrument(meter)
            require_one_position(meter)
        for installation in meter.installations.select_related("channel"):
            _require_fit(meter, installation.channel, "unit")
        recorded = record_changed_terms(change, meter, before, reason)
        if bearing and meter.installations.exists():
            _justify(change, meter, reason, recorded)
        elif recorded and before["range_high"] is not None:  # it may decide which readings count
            _tell(change, meter, reason, recorded)
        return meter


def remove_meter(actor: Actor, meter: Meter, reason: str) -> None:
    with changing(actor, meter.project, Role.ADMINISTRATOR) as change:
        change.remove(meter, reason)


def install_meter(actor: Actor, meter: Meter, channel: Channel, **terms: Any) -> Installation:
    """`terms` are any of start, end, opening_reading and closing_reading."""
    with changing(actor, meter.project, Role.ADMINISTRATOR) as change:
        return _install(change, Installation(meter=meter, channel=channel, **terms))


def change_installation(
    actor: Actor,
    installation: Installation,
    values: Mapping[str, Any],
    reason: str,
    revision: int | None = None,
) -> Installation:
    with changing(actor, installation.project, Role.ADMINISTRATOR) as change:
        installation.refresh_from_db()
        for field in ("meter", "channel"):
            if values.get(field, getattr(installation, field)) != getattr(installation, field):
                raise Refusal(_("Remove this installation, and add another in its place."), field)
        before = installation.start, installation.end
        dials = {field: getattr(installation, field) for field in DIALS}
        change.update(installation, values, reason=reason, revision=revision)
        require_one_position(installation.meter)
        recorded = record_shortened_time(change, installation, before, reason, dials_before=dials)
        _justify(change, installation.meter, reason, recorded)
        return installation


def remove_installation(actor: Actor, installation: Installation, reason: str) -> None:
    with changing(actor, installation.project, Role.ADMINISTRATOR) as change:
        change.remove(installation, reason)
        before = installation.start, installation.end
        recorded = record_shortened_time(change, installation, before, reason)
        _justify(change, installation.meter, reason, recorded)


def swap_meter(
    actor: Actor,
    outgoing: Installation,
    meter: Meter,
    at: datetime,
    closing_reading: float | None = None,
    opening_reading: float | None = None,
    reason: str = "",
    keep_tag: bool = False,
) -> Installation:
    """Ends one meter's time on a channel and starts another's, at one instant."""
    with changing(actor, outgoing.project, Role.ADMINISTRATOR) as change:
        outgoing.refresh_from_db()
        meter.refresh_from_db()
        require_swappable(outgoing, meter, at)
        readings = {"closing_reading": closing_reading, "opening_reading": opening_reading}
        for field, reading in readings.items():
            if reading is None and outgoing.channel.is_counter:
                raise Refusal(_("A swapped counter needs its closing and opening readings."), field)
        summary = f"Swapped meter {outgoing.meter} for {meter} on {outgoing.channel}"
        change.update(outgoing, {"end": at, "closing_reading": closing_reading}, summary, reason)
        record_shortened_time(change, outgoing, (outgoing.start, None), reason, successor=meter)
        if keep_tag and meter.tag != (tag := outgoing.meter.tag):
            generation = generation_for(meter.project, meter, tag)
            change.update(meter, {"tag": tag, "generation": generation}, reason=reason)
        terms = {"start": at, "opening_reading": opening_reading}
        return _install(change, Installation(meter=meter, channel=outgoing.channel, **terms))


def in_place(at: datetime) -> Q:
    return (Q(start=None) | Q(start__lte=at)) & (Q(end=None) | Q(end__gt=at))


def _install(change: Change, installation: Installation) -> Installation:
    installation.meter.refresh_from_db()
    installation.channel.refresh_from_db()
    if installation.meter.removed or installation.channel.removed:
        raise Refusal(_("That meter or channel has been removed. Choose another."))
    _require_fit(installation.meter, installation.channel)
    change.add(installation)
    require_one_position(installation.meter)
    return installation


def _require_fit(meter: Meter, channel: Channel, field: str = "") -> None:
    """An error that is not a share of the reading is added to it, so their units must agree."""
    if meter.error_basis == Meter.Basis.READING:
        return
    try:
        fits = units.compatible(meter.unit, channel.unit) or (
            channel.reading in ("amount", "counter")
            and units.compatible(meter.unit, f"({channel.unit})/h")
        )
    except units.UnitError as error:
        raise Refusal(error, field) from error
    if not fits:
        raise Refusal(
            _(
                "The errors of %(meter)s are in %(unit)s, but %(channel)s is read in %(other)s. "
                "Give the meter a unit of that kind, or its errors as a share of the reading."
            )
            % {
                "meter": meter,
                "unit": meter.unit,
                "channel": channel.display_name,
                "other": channel.unit,
            },
            field,
        )


def _keep_meaning_of_errors(meter: Meter, changed: set[str]) -> None:
    absolute = meter.error_basis == Meter.Basis.ABSOLUTE
    for field in changed & {"error_basis", *(["unit"] if absolute else [])}:
        if any(record.error for record in meter.calibrations.all().in_force()):
            raise Refusal(
                _(
                    "The errors on record are in %(unit)s and would change their meaning. "
                    "Void those records first, and enter them again afterwards."
                )
                % {"unit": meter.error_unit},
                field,
            )


def _justify(change: Change, meter: Meter, reason: str, recorded: MeterChange | None) -> None:
    """A longer interval or a shorter installation can hide a lapse, so it is never silent."""
    if not reason.strip():
        raise Refusal(_("This can change the result for days past. Give the reason."), "reason")
    _tell(change, meter, reason, recorded)


def _tell(change: Change, meter: Meter, reason: str, recorded: MeterChange | None) -> None:
    subject = _TERMS_CHANGED(name=change.actor, meter=meter)
    tell_project_managers(change, subject, reason, (recorded or meter).get_absolute_url())
