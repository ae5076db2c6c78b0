from typing import Any

from django.core.management import BaseCommand

from mrv_site.serving import programs


class Command(BaseCommand):
    help = "Run only the scheduler. An instance needs exactly one."

    def handle(self, *args: Any, **options: Any) -> None:
        programs.become(programs.beat())
