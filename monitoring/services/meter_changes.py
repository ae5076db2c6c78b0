"""Two people for what lifts a deduction: one changes a meter's record, and another approves."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from monitoring import meter_change_wording as wording
from monitoring.models.calibrations import Calibration
from monitoring.models.meter_changes import MeterChange, MeterChangeApproval
from monitoring.models.meters import Installation, Meter
from projects import formatting
from projects.errors import Forbidden, Refusal
from projects.messages import Message, Name, message_template, sentences, to_stored
from projects.models import Role, User
from projects.notation import unit_text
from projects.services.access import Actor, holders_of, user_of
from projects.services.change import Change, changing
from projects.services.notices import notify

# A meter's fields on which a deduction can depend.
TERMS = (
    "max_error",
    "error_basis",
    "calibration_months",
    "calibration_days",
    "range_low",
    "range_high",
    "unit",
)

DIALS = {"opening_reading": wording.OPENING, "closing_reading": wording.CLOSING}

_APPROVED = message_template("meter_change.approved", "Approved change {number} to meter {meter}")


def terms_of(meter: Meter) -> dict[str, Any]:
    return {name: getattr(meter, name) for name in TERMS}


def record_changed_terms(
    change: Change, meter: Meter, before: Mapping[str, Any], reason: str
) -> MeterChange | None:
    has_past = Installation.with_removed.filter(meter=meter).exists() or meter.calibrations.exists()
    old = Meter(**before)
    parts = [
        template(old=describe(old), new=describe(meter))
        for template, describe in (
            (wording.ERROR, _error),
            (wording.INTERVAL, _interval),
            (wording.RANGE, _range),
        )
        if describe(old) != describe(meter)
    ]
    if not has_past or before == terms_of(meter):
        return None
    parts = parts or [wording.TERMS()]
    record = MeterChange(meter=meter, terms_before=dict(before), reason=reason)
    return add_meter_change(change, record, sentences(*parts))


def record_shortened_time(
    change: Change,
    installation: Installation,
    before: tuple[datetime | None, datetime | None],
    reason: str,
    successor: Meter | None = None,
    dials_before: Mapping[str, float | None] | None = None,
) -> MeterChange | None:
    """More time on a channel can only add deductions, so only less of it is recorded.

    So is a change to the opening or closing reading, which `dials_before` gives by field.
    """
    start, end = installation.start, installation.end
    start_before, end_before = before
    channel = Name("channel", installation.channel.key)
    parts = []
    if installation.removed:
        parts.append(wording.TAKEN_OFF(channel=channel))
    if start and (start_before is None or start_before < start):
        parts.append(wording.START(channel=channel, at=_moment(change, start)))
    if end and (end_before is None or end < end_before):
        template = wording.SWAPPED if successor else wording.END
        parts.append(template(channel=channel, meter=successor, at=_moment(change, end)))
    edited = {
        field: old
        for field, old in (dials_before or {}).items()
        if old != getattr(installation, field)
    }
    for field, old in edited.items():
        new = getattr(installation, field)
        parts.append(DIALS[field](channel=channel, old=_dial(old), new=_dial(new)))
    if not parts:
        return None
    record = MeterChange(
        meter=installation.meter,
        installation=installation,
        start_before=start_before,
        end_before=end_before,
        readings_before=edited,
        reason=reason,
    )
    return add_meter_change(change, record, sentences(*parts))


def record_inserted_calibration(change: Change, calibration: Calibration) -> None:
    """A record put in before a later one can close a lapse, or shorten a failed span."""
    meter = calibration.meter
    later = Calibration.objects.in_force().filter(meter=meter, day__gt=calibration.day)
    if isinstance(change.actor, User) and later.exists():  # a folder lists them in any order
        record = MeterChange(meter=meter, calibration=calibration)
        add_meter_change(change, record, wording.INSERTED(day=calibration.day))


def record_approved_correction(change: Change, correction: Calibration, note: str) -> None:
    """A correction has had its second person by the time that it counts. Reports list it too."""
    assert correction.supersedes is not None
    template = wording.VOIDED if correction.voids else wording.CORRECTED
    record = MeterChange(
        meter=correction.meter,
        calibration=correction,
        reason=correction.reason,
        author=correction.created_by,
        author_name=str(correction.created_by or _("Command line")),
        what=to_stored(template(day=correction.supersedes.day)),
    )
    _approve(change, change.add(record, reason=correction.reason), note)


def approve_meter_change(actor: Actor, record: MeterChange, note: str = "") -> MeterChange:
    with changing(actor, record.project, Role.PROJECT_MANAGER) as change:
        if MeterChangeApproval.objects.filter(change=record).exists():
            raise Refusal(_("This change is approved already."))
        if actor == record.author:
            raise Forbidden(_("You made this change, so another project manager must approve it."))
        subject = _approve(change, record, note)
        told = [user for user in holders_of(record.project, Role.PLANT_MANAGER) if user != actor]
        notify(record.project, told, subject, note, record.get_absolute_url())
        return record


def _approve(change: Change, record: MeterChange, note: str) -> Message:
    summary = _APPROVED(number=str(record.pk), meter=record.meter)
    change.add(MeterChangeApproval(change=record, name=str(change.actor), note=note), summary, note)
    return summary


def add_meter_change(change: Change, record: MeterChange, what: Message) -> MeterChange:
    record.author, record.author_name = user_of(change.actor), str(change.actor)
    record.what = to_stored(what)
    return change.add(record, reason=record.reason)


def _error(meter: Meter) -> str:
    with translation.override(None):
        return meter.max_error_text


def _interval(meter: Meter) -> Message:
    if meter.calibration_days:
        return wording.DAYS(count=meter.calibration_days)
    return wording.MONTHS(count=meter.calibration_months)


def _range(meter: Meter) -> Message:
    if meter.range_high is None:
        return wording.UNSTATED()
    low = wording.UNSTATED() if meter.range_low is None else formatting.exact(meter.range_low)
    high = formatting.exact(meter.range_high)
    return wording.FROM_TO(low=low, high=high, unit=unit_text(meter.unit))


def _dial(reading: float | None) -> Message | str:
    return wording.UNSTATED() if reading is None else formatting.exact(reading)


def _moment(change: Change, at: datetime) -> str:
    return f"{at.astimezone(change.project.zone):%Y-%m-%d %H:%M %Z}"
