import io
from datetime import date

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from monitoring.readers import Options, ReadError
from monitoring.readers.calibration_sheets import read_calibrations

EXPECTED = [("FT-1", date(2024, 3, 14), 0.5), ("FT-2", date(2024, 3, 15), -1.25)]


def records(data):
    data = data.encode() if isinstance(data, str) else data
    return [(row.tag, row.day, row.error) for row in read_calibrations(data, Options())]


@pytest.mark.parametrize(
    "text",
    [
        "tag,date,error\nFT-1,45365,0.5\nFT-2,45366.5,-1.25\n",
        "tag;date;error\n;dd.mm.yyyy;%\nFT-1;14.03.2024;0,5\nFT-2;15.03.2024;-1,25\n",
        "tag,date,error\n-,-,[%]\nFT-1,2024-03-14,0.5%\nFT-2,2024-03-15,-1.25%\nTotal,,-0.75\n",
        "Log\ntag,date,error\nFT-1,2024-03-14,0.5\n\ntag,date,error\nFT-2,2024-03-15,-1.25\n,,-0.75\n",
        "tag,date,error\nFT-1,2024-03-14,0.5\nFT-2,2024-03-15,-1.25\nAverage,2024-03-15,-0.4\n",
        "Прилад;Дата повірки;Похибка, %\nFT-1;14.03.2024;0,5\nFT-2;15.03.2024;-1,25\nРазом;;2\n",
    ],
)
def test_serial_dates_unit_rows_and_total_rows(text):
    assert records(text) == EXPECTED


@pytest.mark.parametrize(
    ("epoch", "serial"), [(CALENDAR_WINDOWS_1900, 45365), (CALENDAR_MAC_1904, 43903)]
)
def test_a_workbook_with_a_cover_sheet_and_bare_serials(epoch, serial):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["Calibrations of 2024"])
    sheet = book.create_sheet()
    for row in (["Tag", "Date", "Error"], ["FT-1", serial, 0.5], ["FT-2", serial + 1, -1.25]):
        sheet.append(row)
    book.save(content := io.BytesIO())
    assert records(content.getvalue()) == EXPECTED


def test_every_bad_row_is_named_at_once():
    text = "tag,date,error\nA,soon,1\nB,2024-03-14,1\nC,2024-03-14,low\nD,,2\nE,2024-02-30,1\n"
    with pytest.raises(ReadError, match=r'line 2: "soon".*Line 4: .*"low".*Line 5: .*Line 6: '):
        records(text)
