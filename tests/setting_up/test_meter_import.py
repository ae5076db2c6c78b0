import io
from datetime import date

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from monitoring.certificate_names import Candidate, matching
from monitoring.models.meter_changes import MeterChange
from monitoring.models.meters import Meter

HEADER = "tag;channel;permissible error;interval months;calibration date;error found\n"
CANDIDATES = [
    Candidate(1, "FT-1", "A77", date(2023, 3, 1), "K-17/23"),
    Candidate(2, "FT-1", "A77", date(2024, 3, 1), ""),
    Candidate(3, "FT-10", "", date(2024, 3, 1), "1"),
    Candidate(4, "FT-1-B", "", date(2024, 5, 2), "", "scan 9.pdf"),
]


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("Certificate k_17_23.pdf", [1]),
        ("FT1 2024-03-01.pdf", [2]),
        ("ft-1 01.03.2023.pdf", [1]),
        ("A77 2024.pdf", [2]),
        ("FT-10.pdf", [3]),
        ("FT-1-B.pdf", [4]),
        ("Scan 9.PDF", [4]),
        ("FT-1.pdf", []),  # it has two calibrations
        ("FT-10 2021-01-01.pdf", []),
        ("FT-10 2021.pdf", []),
        ("FT-100.pdf", []),
        ("FT-10 and FT-1-B.pdf", []),
    ],
)
def test_a_certificate_is_matched_only_where_its_name_is_clear(name, ids):
    assert [each.id for each in matching(name, CANDIDATES)] == ids


def send(site, sheet=None, *certificates, name="meters.csv"):
    body = {"certificates": [SimpleUploadedFile(each, each.encode()) for each in certificates]}
    if sheet:
        body["file"] = SimpleUploadedFile(name, sheet.encode() if isinstance(sheet, str) else sheet)
    return site.api("administrator", "post", "meters/import-file", body, format="multipart").json()


def test_the_template_invents_nothing_and_is_read_back(site):
    site.add_channel("p", name="Line pressure", input="pressure", unit="mbar", reading="level")
    template = b"".join(site.open("operator", "meter-template").streaming_content)
    book = openpyxl.load_workbook(io.BytesIO(template))
    sheet = book.worksheets[0]
    assert [cell.value for row in list(sheet.rows)[1:] for cell in row if cell.value] == [
        "Line pressure"
    ]
    assert "names no meter" in send(site, template, name="m.xlsx")["detail"][0]

    first = ["PT-1", 0.5, 24, 0, 1600, "mbar", date(2024, 3, 1), -0.1, "C-2024-1"]
    for column, value in enumerate(first, 2):
        sheet.cell(2, column, value)
    sheet.append([None, "PT-1", *[None] * 5, date(2022, 3, 1), 0, None, "old.pdf"])
    book.save(filled := io.BytesIO())
    papers = "C-2024-1.pdf", "old.pdf"
    done = send(site, filled.getvalue(), *papers, name="m.xlsx")
    assert done == {"meters": 1, "calibrations": 2, "certificates": 2, "unknown_columns": []}
    meter = Meter.objects.get(tag="PT-1")
    assert (meter.max_error, meter.calibration_months, meter.range_high) == (0.5, 24, 1600)
    assert meter.installations.get().channel.key == "p"
    filed = [
        (each.day.year, each.error, each.certificate.name) for each in meter.calibrations.all()
    ]
    assert filed == [(2022, 0, "old.pdf"), (2024, -0.1, "C-2024-1.pdf")]
    assert not MeterChange.objects.exists()
    assert not any(send(site, filled.getvalue(), *papers, name="m.xlsx").values())


def test_every_bad_row_is_named_and_nothing_is_stored(site):
    rows = [
        "A-1;;1,5;12;2023-05-01;0,2",
        "A-2;flwo;1;12;;",
        "A-3;;;12;;",
        "FT-1;;5;12;;",
        "A-4;;1;12;2023-13-45;0",
        "A-5;;one;12;;",
        "A-6;flow;1;12;;",
    ]
    (message,) = send(site, HEADER + "\n".join(rows))["detail"]
    assert [n for n in range(2, 9) if f"ine {n}:" in message] == [3, 4, 5, 6, 7, 8]
    assert list(Meter.objects.all()) == [site.meter]


def test_a_certificate_that_fits_nothing_stops_the_import_and_stays_attached(site):
    files = {
        "file": SimpleUploadedFile("m.csv", (HEADER + "A-1;;1;12;2023-05-01;0").encode()),
        "certificates": [SimpleUploadedFile("scan.pdf", b"x")],
    }
    page = site.post("administrator", "meter-import", **files).text
    assert "fits no one calibration" in page and "Attach m.csv, as chosen before" in page
    assert Meter.objects.count() == 1


def test_a_filed_certificate_is_not_replaced_by_a_namesake(site):
    assert "both for the calibration" in send(site, None, "FT-1.pdf")["detail"][0]


def test_a_percentage_cell_is_not_taken_for_a_hundredth_of_itself(site):
    book = openpyxl.Workbook()
    book.active.append(HEADER.strip().split(";"))
    book.active.append(["A-1", None, 0.015, 12, date(2023, 5, 1), 0.04])
    book.active["C2"].number_format = book.active["F2"].number_format = "0.0%"
    book.save(filled := io.BytesIO())
    send(site, filled.getvalue(), name="m.xlsx")
    meter = Meter.objects.get(tag="A-1")
    assert (meter.max_error, meter.calibrations.get().error) == (1.5, 4)
