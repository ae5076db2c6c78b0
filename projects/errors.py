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


def did_you_mean(unknown: str, known: Iterable[str]) -> str:
    nearest = get_close_matches(unknown, list(known), n=1, cutoff=0.4)
    return f" Did you mean “{nearest[0]}”?" if nearest else ""
