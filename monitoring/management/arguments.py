"""The arguments of the commands that read files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.core.management.base import CommandError

from monitoring.readers import AmbiguityError, Options, ReadError
from monitoring.readers.dates import ORDERS
from monitoring.readers.limits import check_upload_size


def add_reader_arguments(parser: CommandParser) -> None:
    parser.add_argument("--date-order", choices=ORDERS, type=str.upper, help="of day, month, year")
    parser.add_argument("--time-zone", metavar="ZONE", help="of the file's clock")
    parser.add_argument("--decimal-mark", choices=(".", ","), help="where 1.250 leaves it open")
    parser.add_argument("--encoding", help="such as utf-8, cp1251 or gbk")
    parser.add_argument("--separator", help="the character between cells")
    parser.add_argument("--sheet", help="read only this sheet of a workbook")


def reader_options(options: dict[str, Any]) -> dict[str, Any]:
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
    except ReadError as error:
        raise CommandError(str(error)) from error
