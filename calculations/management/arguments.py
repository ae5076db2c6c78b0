"""The arguments of the commands that work on some days of a project."""

from argparse import ArgumentTypeError
from datetime import date

from django.core.management import CommandParser


def add_span_arguments(parser: CommandParser) -> None:
    parser.add_argument("slug", metavar="SLUG", help="the project's short name")
    for flag, end in (("--from", "first"), ("--to", "last")):
        parser.add_argument(
            flag,
            dest=f"{end}_day",
            metavar="DAY",
            type=_day,
            required=True,
            help=f"the {end} day, as YYYY-MM-DD, in the project's time zone",
        )


def _day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError as error:
        raise ArgumentTypeError(f"“{text}” is not a day. Write it as YYYY-MM-DD.") from error
    if not 1900 <= day.year <= 2200:
        raise ArgumentTypeError(f"The year of “{text}” must lie between 1900 and 2200.")
    return day
