import socket
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from kombu.exceptions import OperationalError

from mrv_site.celery import app
from mrv_site.serving import programs

PING_SECONDS = 3


class Command(BaseCommand):
    help = "Run only a worker, for imports, calculations and exports. Start as many as you need."

    def add_arguments(self, parser: ArgumentParser) -> None:
        programs.add_processes_argument(parser, "jobs to run at once")
        parser.add_argument(
            "--ping", action="store_true", help="start none; list this host's workers that answer"
        )

    def handle(self, *args: Any, processes: int, ping: bool, **options: Any) -> None:
        if not ping:
            programs.become(programs.worker(processes))
        try:
            replies = app.control.ping(timeout=PING_SECONDS)
        except OperationalError as error:
            raise CommandError(f"Redis cannot be reached: {error} Check REDIS_URL.") from None
        here = f"@{socket.gethostname()}"
        names = sorted(name for reply in replies for name in reply if name.endswith(here))
        if not names:
            raise CommandError("No worker on this host answers. Start one with `mrv worker`.")
        self.stdout.write("\n".join(names))
