"""The arguments of the commands that read files."""

from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.core.management.base import CommandError

from monitoring.readers import AmbiguityError, Options, ReadError
from monitoring.readers.dates import ORDERS
from monitoring.readers.limits import check_upload_size
from monitoring.readers.reading import AllMarkedError
from monitoring.readers.settings import CHOSEN_COUNTINGS, chosen_marks


def add_reader_arguments(parser: CommandParser) -> None:
    parser.add_argument("--date-order", choices=ORDERS, type=str.upper, help="of day, month, year")
    parser.add_argument("--time-zone", metavar="ZONE", help="of the file's clock")
    parser.add_argument("--decimal-mark", choices=(".", ","), help="where 1.250 leaves it open")
    parser.add_argument("--encoding", help="such as utf-8, cp1251 or gbk")
    parser.add_argument("--separator", help="the character between cells")
    parser.add_argument("--sheet", help="read only this sheet of a workbook")
    parser.add_argument(
        "--mark",
        dest="marks",
        metavar="MARK=good|estimated|bad",
        type=_mark,
        action="append",
        help="how values with this quality mark count; may be repeated",
    )


def _mark(text: str) -> tuple[str, str]:
    mark, equals, counting = text.rpartition("=")
    if not equals or counting not in CHOSEN_COUNTINGS:
        raise ArgumentTypeError("write it like W=good, E=estimated or Status=4=bad")
    return mark, counting


def reader_options(options: dict[str, Any]) -> dict[str, Any]:
    options = options | {"marks": chosen_marks(dict(options.get("marks") or ()))}
    return {name: options[name] for name in Options.__struct_fields__ if options[name]}


def read_bytes(file: Path) -> bytes:
    check_upload_size(file.stat().st_size, str(file))
    return file.read_bytes()


@contextmanager
def naming_the_flag() -> Iterator[None]:
    try:
        yield
    except AmbiguityError as error:
        flags = " or ".join(f"{error.flag} {key} ({text})" for key, text in error.choices.items())
        error.message = f"{error.question} Give {flags}."
        raise CommandError(str(error)) from error
    except AllMarkedError as error:
        raise CommandError(f"{error} Give --mark MARK=good, or estimated, or bad.") from error
    except ReadError as error:
        raise CommandError(str(error)) from error
