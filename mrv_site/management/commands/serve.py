import os
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from mrv_site.backups.schedule import BackupPlan
from mrv_site.paths import data_dir
from mrv_site.serving.address import Address, add_address_arguments
from mrv_site.serving.supervisor import Supervisor, claim
from projects.models import User


class Command(BaseCommand):
    help = "Run the web server, a worker and the scheduler until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address_arguments(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        address = Address(host, port)
        with claim(address):
            lines = [*_whereabouts(address), *self.prepare(), "", "Ctrl-C stops it."]
            Supervisor(address).run(when_ready=lambda: print(*lines, sep="\n", flush=True))

    def prepare(self) -> list[str]:
        """Whatever must happen before serving; returns what to tell the user about signing in."""
        if User.objects.exists():
            return []
        return ["", "It has no accounts yet: run `mrv create-admin NAME` in another terminal."]


def _whereabouts(address: Address) -> list[str]:
    lines = [f"Firedamp is ready at {address.url}/"]
    if public_url := os.environ.get("MRV_BASE_URL"):
        lines += [f"People reach it at {public_url}"]
    elif address.is_wildcard and not os.environ.get("ALLOWED_HOSTS"):
        lines += ["Other machines are turned away until ALLOWED_HOSTS names this one."]
    lines += [f"Its data is in {data_dir()}"]
    if plan := BackupPlan.from_environment():
        lines += [f"Backups go to {plan.folder} every {plan.hours} h"]
    return lines
