"""Headless LibreOffice, as a second opinion on our workbook and as the baseline to beat."""

import io
import re
import shutil
import subprocess
import zipfile
from collections.abc import Sequence
from pathlib import Path
from zipfile import ZipFile

MAC_PROGRAM = "/Applications/LibreOffice.app/Contents/MacOS/soffice"


def convert(files: Sequence[Path], extension: str, folder: Path) -> None:
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    program = shutil.which("soffice") or MAC_PROGRAM
    arguments = [program, profile, "--headless", "--convert-to", extension, "--outdir"]
    subprocess.run([*arguments, folder, *files], check=True, capture_output=True)


def without_cached_values(workbook: bytes) -> bytes:
    """So that whatever a spreadsheet program then shows, it has worked out itself."""
    output = io.BytesIO()
    with (
        ZipFile(io.BytesIO(workbook)) as source,
        ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy,
    ):
        for name in source.namelist():
            content = re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name))
            copy.writestr(name, content.replace(b' t="str"><f>', b"><f>"))
    return output.getvalue()
