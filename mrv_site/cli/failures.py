"""The failures that are not our bugs, and how to put them to the user."""

from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.core.management import CommandError
from django.db import InterfaceError, OperationalError

from mrv_site.embedded import ServerError
from projects.errors import Refusal

EXPECTED = (
    Refusal,
    CommandError,
    ValidationError,
    ImproperlyConfigured,
    ServerError,
    OSError,
    OperationalError,
    InterfaceError,
)

PATH_CURES: dict[type[OSError], str] = {
    FileNotFoundError: "Check the path.",
    NotADirectoryError: "Check the path: part of it is a file where a folder is needed.",
    FileExistsError: "Choose another path.",
    IsADirectoryError: "Name a file, not a folder.",
    PermissionError: "Check who owns it, or choose another path.",
}


def explain(error: Exception) -> str:
    if isinstance(error, OperationalError | InterfaceError):
        return (
            f"The database cannot be used: {str(error).strip()}\n"
            "Check that it is running and, if you set DATABASE_URL, that this is right."
        )
    if isinstance(error, ValidationError):
        return " ".join(error.messages)
    if isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror}. {PATH_CURES.get(type(error), '')}".rstrip()
    return str(error)
