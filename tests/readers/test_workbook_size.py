"""Small workbooks that ask for gigabytes are refused, however they spell it."""

import io
import zipfile
from pathlib import Path

import fastexcel
import pytest

from monitoring.readers import Options, ReadError, read
from monitoring.readers.calibration_sheets import read_calibrations

FILES = Path(__file__).parent / "files"
STRAY = '<row r="1048576"><c r="AZ1048576"><v>1</v></c></row>'


@pytest.fixture(autouse=True)
def never_loaded_here(monkeypatch):
    def fail(*arguments):
        pytest.fail("The workbook was loaded in this process.")

    monkeypatch.setattr(fastexcel, "read_excel", fail)


def changed(name, old, new):
    with zipfile.ZipFile(FILES / name) as archive:
        parts = {each: archive.read(each).decode() for each in archive.namelist()}
    assert any(old in text for text in parts.values())
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for each, text in parts.items():
            archive.writestr(each.replace(old, new), text.replace(old, new))
    return content.getvalue()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("stray-cell.xlsx", STRAY, STRAY),
        ("stray-cell.xlsx", STRAY, "<row><c t='n' r='XFD900000'><v>1</v></c></row>"),
        ("stray-cell.xlsx", STRAY, '<row r="1048576"><c r="B1048576"><v>1</v></c></row>'),
        ("stray-cell.xlsx", "sheet1.xml", "deeper/page.data"),
        ("stray-cell.ods", "1048000", "1048000"),
        (
            "stray-cell.ods",
            '"1048000"><table:table-cell/>',
            '"900000"><table:table-cell office:value-type="string" '
            f'office:string-value="{"x" * 50_000}"/>',
        ),
    ],
    ids=["far", "other spelling", "one column", "other path", "ods", "repeated text"],
)
def test_a_workbook_that_would_fill_the_memory(name, old, new):
    with pytest.raises(ReadError, match=r"limit.*stray cell"):
        read(changed(name, old, new))


def test_a_calibration_sheet_has_the_same_limit():
    with pytest.raises(ReadError, match="stray cell"):
        list(read_calibrations((FILES / "stray-cell.xlsx").read_bytes(), Options()))


def test_a_part_that_is_read_whole_has_a_limit_of_its_own():
    with pytest.raises(ReadError, match="styles or names"):
        read(changed("stray-cell.xlsx", "<sheets>", "<a/>" * 5_000_000 + "<sheets>"))
