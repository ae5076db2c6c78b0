from django.utils.translation import gettext as _

from monitoring.models.calibrations import Calibration
from monitoring.models.meters import Meter
from monitoring.readers import AmbiguityError, Options, ReadError
from monitoring.readers.calibration_sheets import CalibrationRow, Fault, error_for, rows_and_faults
from monitoring.services.calibrations import record_calibration
from projects.errors import Refusal, unknown
from projects.models import Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing


def import_calibrations(actor: Actor, file: StoredFile, options: Options) -> list[Calibration]:
    """All or nothing. A row that is on record already is passed over.

    A refusal names every bad row.
    """
    with changing(actor, file.project, Role.ADMINISTRATOR):
        meters = list(Meter.objects.filter(project=file.project))
        try:
            rows, faults = rows_and_faults(file.read(), options)
        except AmbiguityError as error:
            raise Refusal(
                f"{file.name}, line {error.line}: {error.question}", error.option
            ) from error
        except ReadError as error:
            error.file = file.name
            raise Refusal(error) from error
        added = []
        for row in sorted(rows, key=lambda row: row.day):
            try:
                added.append(record_row(actor, meters, row))
            except Refusal as refusal:
                faults.append(Fault(row.line, str(refusal)))
        if faults:
            raise Refusal(f"{file.name}, {error_for(faults)}")
        return [record for record in added if record]


def record_row(actor: Actor, meters: list[Meter], row: CalibrationRow) -> Calibration | None:
    named = meters_named(meters, row.tag)
    if not named:
        raise Refusal(unknown("meter", row.tag, meters))
    same = {"day": row.day, "error": row.error, "replaced": row.details["replaced"]}
    if Calibration.objects.filter(meter__in=named, **same).exists():
        return None
    if len(named) > 1:
        message = _("Several meters have had the tag %(tag)s. Write one of: %(names)s.")
        names = ", ".join(f"{meter.tag} ({meter.generation})" for meter in named)
        raise Refusal(message % {"tag": row.tag, "names": names})
    return record_calibration(actor, named[0], row.day, row.error, **row.details)


def meters_named(meters: list[Meter], tag: str) -> list[Meter]:
    return [meter for meter in meters if tag.casefold() in _names(meter)]


def _names(meter: Meter) -> set[str]:
    return {meter.tag.casefold(), f"{meter.tag} ({meter.generation})".casefold()}
