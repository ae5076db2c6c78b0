import copy
import re

import pytest
from django.core.cache import cache
from django.db import transaction
from django.urls import reverse
from rest_framework.test import APIClient
from rest_framework.throttling import UserRateThrottle

from monitoring.models.mappings import FileMapping, Upload
from monitoring.models.periods import MonitoringPeriod
from projects.models import Asset, Membership, StoredFile
from projects.services.access import COMMAND_LINE
from projects.services.members import add_member, remove_member
from reports.models.reports import Report
from tests.access.routes import all_routes
from tests.access.table import ALLOWED, ANYONE, MEMBERS, allowed_on
from tests.access.world import World
from tests.fixtures.people import api_for, client_for, make_project, make_user

ROUTES = list(all_routes())
# It changes the set-up and imports a file, so a project manager must also enter data.
NEEDS_A_SECOND_ROLE = {"api:uploads-set-up"}


@pytest.fixture
def world(db, tmp_path):
    return World(tmp_path / "ours", "ours")


def visitors(world):
    """For each, a way to ask for pages and a way to ask the API."""
    stranger = make_user("stranger")
    add_member(
        COMMAND_LINE, make_project("elsewhere"), stranger, ["administrator", "project_manager"]
    )
    stranger.is_superuser = True
    stranger.save()
    people = vars(world.team) | {"stranger": stranger}
    found = {name: (client_for(user), api_for(user)) for name, user in people.items()}
    logger = APIClient(headers={"Authorization": f"Token {world.logger_token}"})
    return found | {"logger": (logger, logger), "nobody": (APIClient(), APIClient())}


def ask(clients, route, url):
    client = clients[route.name.startswith("api:")]
    cookies = copy.deepcopy(client.cookies)
    with transaction.atomic():
        response = client.generic(route.method, url)
        transaction.set_rollback(True)
    client.cookies = cookies
    cache.clear()
    return response


def turned_away(route, response):
    to_sign_in = response.status_code == 302 and response.url.startswith(
        f"{reverse('sign-in')}?next="
    )
    unknown_link = route.name == "join"
    return to_sign_in or (response.status_code in (401, 403, 404) and not unknown_link)


def test_the_table_names_every_route_and_no_other():
    assert [str(route) for route in ROUTES if not allowed_on(route)] == []
    assert ALLOWED.keys() - {name for route in ROUTES for name in (str(route), route.name)} == set()


@pytest.mark.parametrize("api", [False, True], ids=["pages", "api"])
def test_every_route_against_everyone(world, api):
    clients, wrong = visitors(world), []
    for route in (each for each in ROUTES if each.name.startswith("api:") == api):
        url = world.address(route)
        for who in ANYONE:
            if route.name in (
                "api:schema",
                "routine-pdf",
                "api:routine-reports-pdf",
            ) and who in MEMBERS - {"verifier"}:
                continue  # slow, and open to all members alike
            response = ask(clients[who], route, url)
            is_allowed = who in allowed_on(route) and route.name not in NEEDS_A_SECOND_ROLE
            if turned_away(route, response) == is_allowed:
                wrong.append((str(route), who, response.status_code))
            if who == "stranger" and "project" in route.arguments and response.status_code != 404:
                wrong.append((str(route), "tells a stranger that the project exists"))
            if "script-src 'self';" not in response.headers["Content-Security-Policy"]:
                wrong.append((str(route), "has no content security policy"))
            if "html" in response.headers.get("Content-Type", "") and re.search(
                '<script>|<img src=x| on[a-z]+="', response.text
            ):
                wrong.append((str(route), "holds a script or a user's markup"))
    assert wrong == []


def test_another_projects_record_is_not_found_even_by_a_member_of_both(world, tmp_path):
    other, clients = World(tmp_path / "theirs", "theirs"), visitors(world)
    for route in ROUTES:
        if "project" in route.arguments and {"pk", "token"} & set(route.arguments):
            response = ask(clients[min(allowed_on(route))], route, world.address(route, other))
            assert response.status_code == 404, route


def test_another_projects_ids_in_a_body_are_refused(world, tmp_path):
    other = World(tmp_path / "theirs", "theirs")
    asset, period, mapping = (
        model.objects.get(project=other.project).pk
        for model in (Asset, MonitoringPeriod, FileMapping)
    )
    channel, upload = other.channel("flow").pk, Upload.objects.get(project=world.project).pk
    for role, route, field, value in [
        ("project_manager", "channels", "asset", asset),
        ("project_manager", "parameters", "asset", asset),
        ("operator", "journal", "asset", asset),
        ("operator", f"uploads/{upload}/start-import", "column_0", channel),
        ("administrator", "installations", "meter", other.meter.pk),
        ("administrator", "installations", "channel", channel),
        ("administrator", "meters", "channels", [channel]),
        ("administrator", "loggers", "channels", [channel]),
        ("administrator", "loggers", "mapping", mapping),
        ("plant_manager", "substitutions", "target", channel),
        ("plant_manager", "reports", "period", period),
        ("verifier", "findings", "period", period),
    ]:
        assert "valid choice" in world.api(role, "post", route, {field: value}).json()[field][0], (
            route
        )
    assert world.api("verifier", "get", "readings", {"channel": channel}).status_code == 400
    assert world.open("verifier", "explorer-export", channel=channel).status_code == 400


def test_an_attachment_is_a_download(world):
    response = world.open("verifier", "file", StoredFile.objects.get(name__endswith=".html").pk)
    assert response.headers["Content-Disposition"].startswith("attachment;")
    assert response.headers["Content-Type"] == "application/octet-stream"


def test_a_removed_members_signature_stays(world):
    remove_member(COMMAND_LINE, Membership.objects.get(user=world.team.plant_manager), "Left")
    report = Report.objects.get()
    assert "Submitted by Plant manager" in world.open("verifier", "report", report.pk).text
    assert world.open("plant_manager", "report", report.pk).status_code == 404


def test_the_api_has_a_rate_limit(site, monkeypatch):
    monkeypatch.setitem(UserRateThrottle.THROTTLE_RATES, "user", "2/min")
    assert [site.api("operator", "get", "assets").status_code for _ in range(3)] == [200, 200, 429]
