"""Code that tests run inside a real instance, through `mrv shell` or as a job."""

import os
import time
from pathlib import Path

from projects.models import Project
from projects.services.access import COMMAND_LINE
from projects.services.files import store_file
from projects.services.jobs import start_job
from tests.fixtures.people import client_for, make_project, staff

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
