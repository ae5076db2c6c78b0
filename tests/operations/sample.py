"""Code that tests run inside a real instance, through `mrv shell` or as a job."""

import os
import time
from pathlib import Path

from calculations.services.runs import calculate_period
from monitoring.models.periods import MonitoringPeriod
from projects.models import ApiToken, Project
from projects.models.users import new_token, token_hash
from projects.services.access import COMMAND_LINE, holders_of
from projects.services.files import store_file
from projects.services.identity import ConfirmedIdentity
from projects.services.jobs import start_job
from reports.services.drafts import start_report
from reports.services.review import STAGES, sign
from tests.fixtures.people import client_for, make_project, staff
from tests.fixtures.site import FlareSite

AWKWARD_NAME = 'Шахта 煤矿\t\\N "quoted"\r\n\\.'
LOGGER_FILE = b"time,flow\r\n" + bytes(range(256))


def populate():
    project = make_project(name=AWKWARD_NAME)
    client_for(staff(project).operator)
    store_file(COMMAND_LINE, project, "logger.csv", LOGGER_FILE)


def upload(number):
    store_file(COMMAND_LINE, Project.objects.get(), f"{number}.csv", b"upload %d" % number)


def keep_uploading():
    for number in range(100_000):
        upload(number)


def start_meetings(folder, count):
    project = Project.objects.first() or make_project()
    for _ in range(count):
        start_job(COMMAND_LINE, project, "Meet", meet, folder, count)


def meet(running, folder, count):
    """Ends only when that many processes are inside it at the same time."""
    (Path(folder) / str(os.getpid())).touch()
    while len(list(Path(folder).iterdir())) < count:
        time.sleep(0.05)
    return "/"


def flare_site(folder):
    """Prints the token of someone who may import and calculate."""
    site = FlareSite(Path(folder) / "flare")
    site.period()
    token = new_token("fdu")
    ApiToken.objects.create(user=site.team.plant_manager, name="test", sha256=token_hash(token))
    print(token)


def verify():
    project, period = Project.objects.get(), MonitoringPeriod.objects.get()
    report, run = start_report(COMMAND_LINE, period), calculate_period(COMMAND_LINE, period)
    for stage in STAGES:
        sign(
            ConfirmedIdentity(holders_of(project, stage.role).get()), report, stage, run.fingerprint
        )
