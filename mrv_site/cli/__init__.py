"""The `mrv` command: Django's management commands, with their database provided."""

import os
import signal
import sys
from collections.abc import Sequence
from importlib import metadata
from typing import NoReturn

import django
from django.core.exceptions import ImproperlyConfigured

from . import catalogue, environment, failures, runner


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, lambda number, _frame: sys.exit(128 + number))
    try:
        _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        # Whoever read our output has seen enough; Python's last flush must not complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)
    except failures.EXPECTED as error:
        if "--traceback" in sys.argv:
            raise
        print(f"mrv: {failures.explain(error)}", file=sys.stderr)
        sys.exit(1)
    sys.exit(0)


def _dispatch(arguments: list[str]) -> None:
    name, *rest = arguments or ["help"]
    if name in ("--version", "version"):
        print(f"Firedamp {metadata.version('firedamp')}")
        return
    if name == "help" and rest:
        name, rest = rest[0], ["--help"]
    embedded_database = environment.prepare(name)
    _set_up_django()
    if name in ("help", "--help", "-h"):
        print(catalogue.overview())
    else:
        runner.run(name, rest, embedded_database)


def _set_up_django() -> None:
    try:
        django.setup()
    except ValueError as error:
        raise ImproperlyConfigured(
            f"A setting cannot be understood: {error.__cause__ or error}. "
            "Check DATABASE_URL, EMAIL_URL and the MRV_ variables in the environment."
        ) from error
