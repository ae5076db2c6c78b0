from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.core.management.base import CommandError
from django.db import transaction
from django.utils import timezone

from mrv_site.demo import LOGINS
from mrv_site.demo.eu_mine import load_eu_mine
from mrv_site.demo.flare import load_flare
from mrv_site.demo.inventory import load_inventory
from mrv_site.demo.lng import load_lng
from mrv_site.demo.mine import load_mine
from mrv_site.demo.timeline import Timeline
from projects.models import Role, User


class Command(BaseCommand):
    help = "Load the made-up example projects and their logins."

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO_MODE:
            raise CommandError("The examples belong in the demo alone. Run `mrv demo`.")
        if User.objects.filter(is_demo=True).exists():
            return
        people = {
            name.replace("-", "_"): User.objects.create_user(
                name, password=password, full_name=f"Demo {role.lower()}", is_demo=True
            )
            for role, name, password in LOGINS
        }
        for role, user in people.items():
            if role == Role.VERIFIER:
                user.organisation = "Made-up verification body"
                user.accreditation = (
                    "Made-up accreditation board, no. 0000, sectoral scopes 8 and 10"
                )
            else:
                user.organisation = "Made-up operating company"
            user.save()
        timeline = Timeline(timezone.localdate(timezone.now() - timedelta(hours=12)))
        for load in (load_mine, load_flare, load_lng, load_inventory, load_eu_mine):
            load(people, timeline)
