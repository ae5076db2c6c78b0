"""Errors that are a user's to mend. Pages, the API and commands show their text as it is."""

from collections.abc import Iterable
from difflib import get_close_matches


class Refusal(Exception):
    """The message names the place and the cure. `field` pins it to a form's field."""

    def __init__(self, message: object, field: str = "") -> None:
        super().__init__(str(message))
        self.field = field


class Forbidden(Refusal):
    """The person lacks the role."""


class Conflict(Refusal):
    """Someone else changed the record first."""


def did_you_mean(name: object, known: Iterable[object]) -> str:
    """A sentence to add to a message, if any known name is near."""
    names = {str(other).lower(): str(other) for other in known}
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    return f" Did you mean “{names[nearest[0]]}”?" if nearest else ""


def unknown(what: str, name: object, known: Iterable[object]) -> str:
    """Says that a name is unknown, and suggests the nearest known one or lists them all."""
    names = list(dict.fromkeys(map(str, known)))
    choices = f" Known: {', '.join(names)}." if names else " There are none."
    return f"Unknown {what} “{name}”.{did_you_mean(name, names) or choices}"
