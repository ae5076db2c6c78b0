"""A project folder as it is uploaded: a ZIP archive, or its files chosen together."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Sequence
from functools import partial

from django.utils.translation import gettext as _

from monitoring.folders.loading import DESCRIPTION
from monitoring.readers.limits import MAX_UPLOAD_BYTES
from projects.errors import Refusal

LARGEST_DESCRIPTION_BYTES = 4 * 2**20
LARGEST_FOLDER_BYTES = 2 * 2**30


class UploadedFolder:
    """Nothing is unpacked onto the disk, so no name in an archive can reach a file there."""

    def __init__(self, files: Sequence[tuple[str, bytes]]) -> None:
        self._files: dict[str, Callable[[], bytes]] = {}
        for name, content in files:
            if name.lower().endswith(".zip"):
                self._add_archive(name, content)
            else:
                self._files[name] = partial(bytes, content)
        described = [path for path in self._files if posixpath.basename(path) == DESCRIPTION]
        if len(described) != 1:
            message = _(
                "The upload must hold one project.toml, and it holds %d. Choose one project’s "
                "folder as a ZIP archive, or all of its files together."
            )
            raise Refusal(message % len(described))
        self._root = posixpath.dirname(described[0])

    @property
    def description(self) -> bytes:
        content = self.read(DESCRIPTION)
        if len(content) > LARGEST_DESCRIPTION_BYTES:
            raise Refusal(_("project.toml is larger than 4 MB. Put readings in files beside it."))
        return content

    def read(self, path: str) -> bytes:
        path = path.replace("\\", "/")
        whole_path = posixpath.normpath(posixpath.join(self._root, path))
        # Files that were chosen one by one have lost their folders.
        if read := self._files.get(whole_path) or self._files.get(posixpath.basename(path)):
            return read()
        raise Refusal(_("project.toml names %s, which is not in the upload. Add it.") % path)

    def _add_archive(self, name: str, content: bytes) -> None:
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
        except zipfile.BadZipFile as error:
            raise Refusal(
                _("%s is no ZIP archive, or is damaged. Pack it again.") % name
            ) from error
        if sum(each.file_size for each in archive.infolist()) > LARGEST_FOLDER_BYTES:
            raise Refusal(_("%s unpacks to more than 2 GB. Load it with `mrv load`.") % name)
        for member in archive.infolist():
            path = posixpath.normpath(member.filename.replace("\\", "/"))
            self._files[path] = partial(_unpacked, archive, member)


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > MAX_UPLOAD_BYTES:
        raise Refusal(_("%s is too large. Split it.") % member.filename)
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        message = _("%s cannot be unpacked. Pack the folder again, with no password.")
        raise Refusal(message % member.filename) from error
