import hashlib
import logging
import re

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.translation import gettext as _

from projects.errors import Refusal
from projects.models import Project, StoredFile
from projects.models.files import storage_name
from projects.services.access import Actor
from projects.services.change import changing

logger = logging.getLogger(__name__)


class StorageFailure(Refusal):
    """The disk or bucket would not take a file. Trying again may help."""


def store_file(actor: Actor, project: Project, name: str, content: bytes) -> StoredFile:
    """Call it inside the service or form that needs the file, which checks the role."""
    name = _plain_name(name)
    sha256 = hashlib.sha256(content).hexdigest()
    with changing(actor, project) as change:
        write_to_storage(name, storage_name(sha256), content)
        known = StoredFile.objects.filter(project=project, sha256=sha256, name=name).first()
        return known or change.add(
            StoredFile(name=name, sha256=sha256, size_bytes=len(content)), f"Stored file {name}"
        )


def _plain_name(name: str) -> str:
    last_part = re.split(r"[\\/]", name)[-1]
    return "".join(filter(str.isprintable, last_part)).strip(" .")[-255:] or "file"


def write_to_storage(name: str, path: str, content: bytes) -> None:
    """The bytes are written before the row, so a row never names a file that is not there."""

    try:
        if default_storage.exists(path):
            if default_storage.size(path) == len(content):
                return
            default_storage.delete(path)  # cut short by a crash or a full disk
        if (saved := default_storage.save(path, ContentFile(content))) != path:
            default_storage.delete(saved)  # another project stored the same bytes meanwhile
    except Exception as error:  # each storage backend has error classes of its own
        logger.error("Could not store %s: %s", path, error)
        raise StorageFailure(
            _(
                "The server could not write “%(name)s”, so nothing was saved. Try again; "
                "if it keeps failing, ask whoever runs the server to check its storage."
            )
            % {"name": name}
        ) from error
