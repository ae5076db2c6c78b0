from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from monitoring.models.calibrations import (
    Calibration,
    CalibrationDecision,
    CalibrationState,
    Certificate,
)
from monitoring.models.meters import Meter
from monitoring.services.approval import require_second_person, tell_author, tell_project_managers
from monitoring.services.meter_changes import (
    record_approved_correction,
    record_inserted_calibration,
)
from projects.errors import Refusal
from projects.models import Role, StoredFile
from projects.services.access import Actor
from projects.services.change import Change, changing


def record_calibration(
    actor: Actor,
    meter: Meter,
    day: date,
    error: float | None = None,
    certificate: StoredFile | None = None,
    **details: Any,
) -> Calibration:
    """`details` are any of replaced, laboratory and certificate_number."""
    with changing(actor, meter.project, Role.ADMINISTRATOR) as change:
        record = Calibration(meter=meter, day=day, error=error, **details)
        _add(change, record, certificate)
        record_inserted_calibration(change, record)
        return record


def supersede_calibration(
    actor: Actor,
    wrong: Calibration,
    reason: str,
    certificate: StoredFile | None = None,
    **corrected: Any,
) -> Calibration:
    """What `corrected` leaves out is taken over. The wrong record counts until the approval."""
    with changing(actor, wrong.project, Role.ADMINISTRATOR) as change:
        _require_correctable(wrong, reason)
        kept = ("day", "error", "replaced", "laboratory", "certificate_number")
        values = {name: getattr(wrong, name) for name in kept} | corrected
        record = Calibration(meter=wrong.meter, supersedes=wrong, reason=reason, **values)
        _add(change, record, certificate or wrong.certificate)
        subject = _("A correction to the calibration %s awaits your approval") % wrong
        tell_project_managers(change, subject, reason, record.get_absolute_url())
        return record


def void_calibration(actor: Actor, wrong: Calibration, reason: str) -> Calibration:
    return supersede_calibration(actor, wrong, reason, voids=True)


def decide_calibration(
    actor: Actor, record: Calibration, approved: bool, note: str = ""
) -> Calibration:
    with changing(actor, record.project, Role.PROJECT_MANAGER) as change:
        record.refresh_from_db()
        if not Calibration.objects.awaiting_approval().filter(pk=record.pk).exists():
            raise Refusal(_("This record does not await approval."))
        if approved:
            require_second_person(actor, record.created_by)
        elif not note.strip():
            raise Refusal(_("Say why you reject it."), "reason")
        verb = "Approved" if approved else "Rejected"
        decision = CalibrationDecision(calibration=record, approved=approved, note=note)
        change.add(decision, f"{verb} the correction to the calibration {record.supersedes}", note)
        if approved:
            record_approved_correction(change, record, note)
        subject = (
            _("Approved: your correction %s") if approved else _("Rejected: your correction %s")
        )
        tell_author(change, record.created_by, subject % record, note, record.get_absolute_url())
        return record


def file_certificate(actor: Actor, record: Calibration, file: StoredFile) -> Calibration:
    with changing(actor, record.project, Role.ADMINISTRATOR) as change:
        record.refresh_from_db()
        if record.state not in (CalibrationState.IN_FORCE, CalibrationState.PROPOSED):
            raise Refusal(_("This record does not count. File it with the one that is in force."))
        change.add(Certificate(calibration=record, file=file))
        return record


def _add(change: Change, record: Calibration, certificate: StoredFile | None) -> Calibration:
    record.meter.refresh_from_db()
    if not record.voids:
        _validate(record, change.project.today())
    verb = "Proposed to void" if record.voids else "Proposed to correct"
    summary = f"{verb} the calibration {record.supersedes}" if record.supersedes else ""
    change.add(record, summary, record.reason)
    if certificate and not record.voids:
        change.add(Certificate(calibration=record, file=certificate))
    return record


def _validate(record: Calibration, today: date) -> None:
    meter = record.meter
    if meter.removed:
        raise Refusal(_("The meter %s has been removed.") % meter)
    if record.day > today:
        message = _("%s lies in the future. Record a calibration once it is done.")
        raise Refusal(message % record.day.isoformat(), "day")
    if record.error is None and not record.replaced:
        raise Refusal(_("Give the error that was found, even if it is 0."), "error")
    if meter.error_basis != Meter.Basis.ABSOLUTE and not abs(record.error or 0) < 100:
        raise Refusal(_("The error is a percentage, between −100 and 100."), "error")
    twins = Calibration.objects.in_force().filter(
        meter=meter, day=record.day, error=record.error, replaced=record.replaced
    )
    if twins.exclude(pk=record.supersedes_id or 0).exists():
        raise Refusal(_("The calibration %s is on record already.") % record, "day")


def _require_correctable(wrong: Calibration, reason: str) -> None:
    if not reason.strip():
        raise Refusal(_("Say what is wrong with the record."), "reason")
    if not Calibration.objects.in_force().filter(pk=wrong.pk).exists():
        raise Refusal(_("This record does not count, so it needs no correction."))
    if Calibration.objects.awaiting_approval().filter(supersedes=wrong).exists():
        raise Refusal(_("Another correction to this record awaits the project manager’s decision."))
