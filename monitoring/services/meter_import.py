"""Meters, their channels and calibrations from one spreadsheet, and certificates by their names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils.translation import gettext as _

from monitoring.certificate_names import Candidate, matching
from monitoring.models.calibrations import Calibration
from monitoring.models.channels import Channel
from monitoring.models.meters import Meter
from monitoring.readers import AmbiguityError, Options, ReadError
from monitoring.readers.calibration_sheets import Fault, error_for
from monitoring.readers.meter_sheets import MeterRow, MeterSheet, read_meter_sheet
from monitoring.services.calibration_import import meters_named, record_row
from monitoring.services.calibrations import file_certificate
from monitoring.services.channel_names import channel_names
from monitoring.services.meters import add_meter, change_meter, install_meter
from projects.errors import Refusal, unknown
from projects.methodologies import UnitError, units
from projects.models import Project, Role, StoredFile
from projects.services.access import Actor
from projects.services.change import changing

# A sheet may fill these in where they are empty. They bear on no figure.
DETAILS = ("type", "maker", "serial_number", "location", "uncertainty_class")


@dataclass
class MeterImport:
    meters: int = 0
    calibrations: int = 0
    certificates: int = 0
    unknown_columns: list[str] = field(default_factory=list)


def import_meters(
    actor: Actor,
    project: Project,
    sheet: StoredFile | None,
    certificates: Sequence[StoredFile] = (),
    options: Options | None = None,
) -> MeterImport:
    """All or nothing. What is on record already is passed over, and a refusal names every fault."""
    with changing(actor, project, Role.ADMINISTRATOR):
        importer = _Importer(actor, project)
        if sheet:
            importer.add_sheet(sheet.name, _read(sheet, options or Options()))
        importer.add_certificates(certificates)
        return importer.done


def _read(file: StoredFile, options: Options) -> MeterSheet:
    try:
        return read_meter_sheet(file.read(), options)
    except AmbiguityError as error:
        raise Refusal(f"{file.name}, line {error.line}: {error.question}", error.option) from error
    except ReadError as error:
        error.file = file.name
        raise Refusal(error) from error


class _Importer:
    def __init__(self, actor: Actor, project: Project) -> None:
        self.actor, self.project = actor, project
        self.done = MeterImport()
        self.meters = list(Meter.objects.filter(project=project))
        self.file_names: dict[int, str] = {}  # of the certificates, by the calibration's id
        channels = {each.key: each for each in Channel.objects.filter(project=project)}
        names = channel_names(project)
        self.channel_names = [names[key] for key in channels]
        self.channels = {names[key].casefold(): each for key, each in channels.items()}
        self.channels |= {key.casefold(): each for key, each in channels.items()}

    def add_sheet(self, name: str, sheet: MeterSheet) -> None:
        faults = list(sheet.faults)
        self.done.unknown_columns = sheet.unknown_columns
        if not (sheet.rows or faults):
            raise Refusal(_("%s names no meter. Fill in a row for each.") % name)
        # Calibrations go in by their dates, or an earlier one would count as slipped in.
        dated = sorted((row for row in sheet.rows if row.calibration), key=_day_of)
        described_first = sorted(sheet.rows, key=lambda row: "max_error" not in row.terms)
        steps = (
            (self._add_meter, described_first),
            (self._add_calibration, dated),
            (self._install, sheet.rows),
        )
        for add, rows in steps:
            for row in rows:
                try:
                    with transaction.atomic():
                        if all(fault.line != row.line for fault in faults):
                            add(row)
                except Refusal as refusal:
                    faults.append(Fault(row.line, str(refusal)))
        if faults:
            raise Refusal(f"{name}, {error_for(faults)}")

    def _add_meter(self, row: MeterRow) -> None:
        _require_known_unit(row.terms)
        if meters_named(self.meters, row.tag):
            self._complete(self._meter(row), row.terms)
        elif "max_error" not in row.terms:
            raise Refusal(_("The meter %s is new, so give its permissible error.") % row.tag)
        else:
            self.meters.append(add_meter(self.actor, self.project, tag=row.tag, **row.terms))
            self.done.meters += 1

    def _meter(self, row: MeterRow) -> Meter:
        named = meters_named(self.meters, row.tag)
        if len(named) > 1:
            serial = row.terms.get("serial_number")
            if own := [each for each in named if serial and each.serial_number == serial]:
                return own[0]
            message = _("Several meters have had the tag %s. Give the serial number too.")
            raise Refusal(message % row.tag)
        if not named:
            raise Refusal(unknown("meter", row.tag, self.meters))
        return named[0]

    def _complete(self, meter: Meter, terms: Mapping[str, object]) -> None:
        """A change of terms needs a reason and maybe an approval, which a sheet cannot give."""
        empty = {
            name: terms[name] for name in DETAILS if name in terms and not getattr(meter, name)
        }
        for name, value in terms.items():
            if name not in empty and getattr(meter, name) != value:
                message = _(
                    "“%(term)s” of %(meter)s is %(value)s here, but %(known)s on record or in "
                    "another row. Correct the sheet, or edit the meter on its page."
                )
                known = getattr(meter, name)
                facts = {"meter": meter, "value": value, "known": "–" if known is None else known}
                term = getattr(Meter._meta.get_field(name), "verbose_name", name)
                raise Refusal(message % (facts | {"term": term}))
        if empty:
            change_meter(self.actor, meter, empty)

    def _add_calibration(self, row: MeterRow) -> None:
        assert row.calibration
        meter = self._meter(row)
        if record_row(self.actor, [meter], row.calibration):
            self.done.calibrations += 1
        for record in meter.calibrations.filter(day=row.calibration.day):
            self.file_names[record.pk] = row.certificate_file

    def _install(self, row: MeterRow) -> None:
        meter = self._meter(row)
        for name in row.channels:
            if not (channel := self.channels.get(name.casefold())):
                raise Refusal(unknown("channel", name, self.channel_names))
            if not meter.installations.filter(channel=channel).exists():
                install_meter(self.actor, meter, channel)

    def add_certificates(self, files: Sequence[StoredFile]) -> None:
        in_force = Calibration.objects.in_force().filter(project=self.project).with_details()
        records = in_force.in_bulk()
        candidates = [
            Candidate(
                each.pk,
                each.meter.tag,
                each.meter.serial_number,
                each.day,
                each.certificate_number,
                self.file_names.get(each.pk, ""),
            )
            for each in records.values()
        ]
        faults: list[str] = []
        chosen: dict[int, StoredFile] = {}
        for file in files:
            if not (found := matching(file.name, candidates)):
                message = _(
                    "“%s” fits no one calibration. Name it after its certificate number, or after "
                    "the meter’s tag and the date, like FT-101 2024-01-31.pdf."
                )
                faults.append(message % file.name)
            for each in found:
                other = chosen.get(each.id) or records[each.id].certificate
                if other and other.sha256 != file.sha256:
                    message = _(
                        "“%(file)s” and “%(other)s” are both for the calibration %(record)s. "
                        "Leave one out. To replace a certificate, use the meter’s page."
                    )
                    faults.append(
                        message % {"file": file, "other": other, "record": records[each.id]}
                    )
                elif not other:
                    chosen[each.id] = file
        if faults:
            raise Refusal(" ".join(faults))
        for pk, file in chosen.items():
            file_certificate(self.actor, records[pk], file)
        self.done.certificates = len(chosen)


def _day_of(row: MeterRow) -> int:
    return row.calibration.day.toordinal() if row.calibration else 0


def _require_known_unit(terms: Mapping[str, object]) -> None:
    """A range in a unit that cannot be read would limit nothing."""
    try:
        if "unit" in terms:
            units.measure(str(terms["unit"]))
    except UnitError as error:
        raise Refusal(error) from error
