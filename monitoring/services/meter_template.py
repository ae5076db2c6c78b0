"""The spreadsheet to fill in with meters. It names the project's channels, and invents nothing."""

import io

import xlsxwriter
from django.utils.translation import gettext as _

from monitoring.models.channels import Channel
from monitoring.models.meters import Installation
from monitoring.services.channel_names import channel_names
from projects.models import Project


def meter_template(project: Project) -> bytes:
    # The headers stay in English, as the reader knows them.
    columns = {
        "Channel": _(
            "Its name or key. Put ; between several. Leave a row empty if it has no meter."
        ),
        "Tag": _("As on the plant’s diagram, such as FT-101. Needed in every row."),
        "Permissible error": _("In %, without the sign. Needed for a new meter."),
        "Interval, months": _("Between two calibrations. Needed for a new meter."),
        "Range from": _("The lower end of what the meter can measure."),
        "Range to": _("The upper end. A report needs it, or a highest plausible value."),
        "Unit": _("Of the range, such as Nm3/h, kW, mbar, degC or %."),
        "Calibration date": _("For each further calibration, add a row with the same tag."),
        "Error found": _("Before any adjustment. Positive when the meter reads high."),
        "Certificate number": _("A certificate whose file name holds it is filed by itself."),
        "Certificate file": _("The file’s name, if it holds neither that number nor the tag."),
        "Laboratory": _("Who calibrated it."),
        "Replaced": _("Yes, if it was replaced by a certified one instead."),
        "Type": _("Such as orifice or infrared analyser."),
        "Maker": "",
        "Serial number": "",
        "Location": "",
        "Error basis": _("Reading, full scale or absolute. By default, reading."),
    }
    names = channel_names(project)
    channels = Channel.objects.filter(project=project, other_source="")
    unmetered = channels.exclude(
        pk__in=Installation.objects.filter(project=project).values("channel")
    )
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        sheet = book.add_worksheet(_("Meters"))
        sheet.write_row(0, 0, columns, bold)
        sheet.freeze_panes(1, 2)
        sheet.set_column(0, 0, 42)
        as_text, as_day = (book.add_format({"num_format": each}) for each in ("@", "yyyy-mm-dd"))
        formats = {"Calibration date": as_day}
        formats |= dict.fromkeys(("Tag", "Serial number", "Certificate number"), as_text)
        for at, header in enumerate(list(columns)[1:], 1):
            sheet.set_column(at, at, 18, formats.get(header))
        for row, channel in enumerate(unmetered, 1):
            name = names[channel.key]
            sheet.write_string(row, 0, channel.key if ";" in name else name)
        notes = book.add_worksheet(_("How to fill it in"))
        notes.set_column(0, 0, 22, book.add_format({"bold": True}))
        notes.set_column(1, 1, 90)
        for row, cells in enumerate(pair for pair in columns.items() if pair[1]):
            notes.write_row(row, 0, cells)
    return output.getvalue()
