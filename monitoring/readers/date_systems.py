"""A workbook counts its days from 1900 or, as old Macs did, from 1904."""

import io
import re
import zipfile

DAYS_FROM_1900_TO_1904 = 1462
_HEAD_BYTES = 1024 * 1024
_SETTING = {
    "xl/workbook.xml": rb"""date1904\s*=\s*["'](1|true)["']""",
    "content.xml": rb"""null-date[^>]*date-value\s*=\s*["']1904-01-01""",
}
# In XLS: the record DATEMODE with the value 1, and the start of the record that follows it.
_XLS_SETTING = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"


def counts_from_1904(data: bytes) -> bool:
    """Cells with a date format come converted. This is for dates that are bare numbers."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _XLS_SETTING in data
    if not data.startswith(b"PK\x03\x04"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in _SETTING.keys() & set(archive.namelist()):
            with archive.open(name) as part:
                if re.search(_SETTING[name], part.read(_HEAD_BYTES)):
                    return True
    return False
