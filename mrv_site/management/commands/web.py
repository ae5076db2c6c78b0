from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from mrv_site.serving import programs
from mrv_site.serving.address import Address, add_address_arguments


class Command(BaseCommand):
    help = "Run only the web server."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address_arguments(parser)
        programs.add_processes_argument(parser, "web processes, of four threads each")

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        address = Address(host, port)
        address.require_free()
        programs.become(programs.web(address, processes))
