"""What is asked of a parse, what comes of it, and which later questions that answers too."""

from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from monitoring import readers
from monitoring.readers import AmbiguityError, Options, ReadError, Settings, zones
from monitoring.readers.reading import Parsed
from monitoring.readers.settings import ChosenMarks
from monitoring.readers.stated_zones import StatedZone

INDEX_FORMAT = 1  # raise it when LineIndex changes; each index is then made again when needed


class Request(Struct, frozen=True, kw_only=True):
    """A new file has options. One that was imported has its settings."""

    options: Options = Options()
    usual_zone: str | None = None
    settings: Settings | None = None
    only_index: bool = False

    @property
    def key(self) -> str:
        return _key(reader_version(), self)


class Failure(Struct, frozen=True):
    """A `ReadError`, to be kept."""

    message: str
    line: int | None = None
    sheet: str = ""
    option: str = ""
    choices: dict[str, str] = {}

    @classmethod
    def of(cls, error: ReadError) -> Self:
        if isinstance(error, AmbiguityError):
            return cls(error.question, error.line, error.sheet, error.option, error.choices)
        return cls(error.message, error.line, error.sheet)

    def as_error(self, file: str) -> ReadError:
        error = ReadError(self.message, line=self.line)
        if self.option:
            error = AmbiguityError(
                self.message, option=self.option, choices=self.choices, line=self.line
            )
        error.file, error.sheet = file, self.sheet
        return error


class Outcome(Struct, frozen=True, kw_only=True):
    request: Request
    reader: str
    failure: Failure | None = None
    found: Options = Options()  # the request's, with what the reader found out
    stated: StatedZone | None = None
    marks: ChosenMarks = ()  # each that the file has, and how it was counted
    index_key: str = ""

    @classmethod
    def of(cls, request: Request, parsed: Parsed) -> Self:
        settings = parsed.table.settings
        marks = {(mark.key, mark.counting) for c in parsed.table.columns for mark in c.marks}
        return cls(
            request=request,
            reader=reader_version(),
            found=settings.as_options(),
            stated=parsed.stated,
            marks=tuple(sorted(marks)),
            index_key=index_key(settings),
        )

    def answers(self, asked: Request) -> bool:
        """Whether parsing again would give the same. A form sends back what the reader found."""
        own = self.request
        if self.reader != reader_version():
            return False
        if self.failure or asked.settings or own.settings:
            return asked == own
        options = asked.options
        unsaid_zone = (self.stated and self.stated.zone) or asked.usual_zone
        rest = replace(own.options, time_zone=None, date_order=None, marks=())
        return (
            asked.usual_zone == own.usual_zone
            and replace(options, time_zone=None, date_order=None, marks=()) == rest
            and (zones.zone_named(options.time_zone) or unsaid_zone) == self.found.time_zone
            and options.date_order in (own.options.date_order, self.found.date_order)
            and self._counts_alike(options.marks)
        )

    def _counts_alike(self, chosen: ChosenMarks) -> bool:
        own = set(self.request.options.marks)
        return own <= set(chosen) and all(
            {counted for key, counted in self.marks if key == mark} == {counting}
            for mark, counting in set(chosen) - own
        )


def index_key(settings: Settings) -> str:
    """The layouts say how marks count, so the choices that led to them do not matter."""
    return _key(INDEX_FORMAT, replace(settings, marks=()))


@cache
def reader_version() -> str:
    """A kept table does not outlast an upgrade of the reader, or of the time zones' rules."""
    folders = (Path(readers.__file__).parent, Path(__file__).parent)
    code = [path.read_bytes() for folder in folders for path in sorted(folder.glob("*.py"))]
    return _key(version("tzdata"), code)


def _key(*parts: object) -> str:
    return sha256(msgspec.msgpack.encode(parts, order="deterministic")).hexdigest()
