"""A year of one-minute readings, a file of 75 MB: by command, and through the web server."""

import http.client
import json
import random
import statistics
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import psutil
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from benchmarks import floor
from benchmarks.commands import MRV, peak_megabytes, serving
from benchmarks.measuring import median_seconds, report, report_ratio, seconds
from benchmarks.plants import LAST_YEAR, Plant, as_csv, year_of_minutes
from monitoring.instants import from_ms
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import Upload
from monitoring.services.store import latest_readings
from mrv_site.serving.address import Address
from projects.models import Job, Role, User
from projects.services.access import COMMAND_LINE
from projects.services.accounts import issue_token
from projects.services.members import add_member

IMPORTS, LINES_OPENED = 3, 20
BLANK_SHARE = 0.001  # columns with gaps of their own cannot share their times, so they cost more


def minutes(folder: Path) -> None:
    (file := folder / "minutes.csv").write_bytes(content := as_csv(year_of_minutes()))
    floor_s = median_seconds(partial(floor.reductions_t, file))
    report(f"(c) The bare polars script on {len(content) / 2**20:.0f} MB", f"{floor_s:.3f} s")
    imports_s = [
        seconds(partial(Plant.empty().import_file, content, "1 min")) for _ in range(IMPORTS)
    ]
    report_ratio("Import a one-minute year", statistics.median(imports_s), floor_s, "(c)", 15)
    for what, blank_share in (("Its memory", 0), ("With blanks in each column", BLANK_SHARE)):
        file.write_bytes(as_csv(year_of_minutes(blank_share)))
        peak = peak_megabytes("import", Plant.empty().project.slug, file)
        report(f"{what}, by `mrv import`", f"{peak:.0f} MB", "< 700 MB", peak < 700)


def upload(folder: Path) -> None:
    plant, content = Plant.empty(), as_csv(year_of_minutes(BLANK_SHARE))
    user, client = User.objects.create_user("uploader"), Client()
    add_member(COMMAND_LINE, plant.project, user, [Role.OPERATOR])
    client.force_login(user, backend="projects.auth.AccountBackend")
    cookie = {"Cookie": f"sessionid={client.cookies['sessionid'].value}"}
    token = {"Authorization": f"Token {issue_token(user, 'benchmark')[1]}"}
    api = f"/api/v1/projects/{plant.project.slug}"
    form = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("minutes.csv", content)})
    as_form = {"Content-Type": MULTIPART_CONTENT}

    with _worker(), serving("web") as address, _web_sizes_mb() as sizes_mb:
        ask = partial(_ask, address)
        ask(f"{api}/uploads/", token | as_form, form)
        waiting = Upload.objects.get(project=plant.project)

        def post(action: str, **fields: object) -> bytes:
            headers = token | {"Content-Type": "application/json"}
            return ask(
                f"{api}/uploads/{waiting.pk}/{action}/", headers, json.dumps(fields).encode()
            )

        report("The first preview of the upload", f"{seconds(partial(post, 'preview')):.1f} s")
        again_s = median_seconds(partial(post, "preview", stamps="end"), repeats=3, warm=False)
        report("A preview with other choices", f"{again_s:.1f} s")
        page_s = median_seconds(partial(ask, waiting.get_absolute_url(), cookie), repeats=3)
        report("Its page", f"{page_s:.1f} s")
        post("daily-tonnes")
        job = Job.objects.get(pk=json.loads(post("start-import", despite_doubts=True))["id"])
        while not job.finished_at:
            time.sleep(0.1)
            job.refresh_from_db()
        if job.error:
            raise RuntimeError(job.error)

        urls = _some_lines(plant)
        lines_ms = [1000 * seconds(partial(ask, url, cookie)) for url in urls]
        measured = f"median {statistics.median(lines_ms):.0f} ms, at most {max(lines_ms):.0f} ms"
        report("A reading’s line", measured, "< 200 ms", max(lines_ms) < 200)
        report("A web process, so far", f"{max(sizes_mb):.0f} MB", "< 400 MB", max(sizes_mb) < 400)

        logger = {"Authorization": f"Token {Plant.empty().add_logger().token}"}
        feed_s = seconds(partial(ask, "/api/v1/feed/readings/", logger | as_form, form))
        measured = f"{feed_s:.1f} s, {max(sizes_mb):.0f} MB"
        report("The same file from a logger", measured, "< 400 MB", max(sizes_mb) < 400)


def _some_lines(plant: Plant) -> list[str]:
    """Of readings at random times, in random channels."""
    delivery, chance = Delivery.objects.get(project=plant.project), random.Random(14)
    urls = []
    for channel in chance.choices(plant.logged_channels, k=LINES_OPENED):
        day = datetime(LAST_YEAR, 1, 2, tzinfo=UTC) + timedelta(chance.randrange(360))
        start_ms = latest_readings([channel], day)[channel.pk].start_ms[-1]
        urls.append(delivery.reading_url(channel.pk, from_ms(int(start_ms))))
    return urls


def _ask(address: Address, url: str, headers: dict[str, str], body: bytes | None = None) -> bytes:
    with closing(http.client.HTTPConnection(address.host, address.port, timeout=600)) as server:
        server.request("GET" if body is None else "POST", url, body, headers)
        response = server.getresponse()
        content = response.read()
    if response.status >= 300:
        raise RuntimeError(f"{url} answered {response.status}: {content[:500]!r}")
    return content


@contextmanager
def _worker() -> Iterator[None]:
    with subprocess.Popen([*MRV, "worker"], stdout=subprocess.DEVNULL) as worker:
        try:
            while subprocess.run([*MRV, "worker", "--ping"], capture_output=True).returncode:
                if worker.poll() is not None:
                    raise RuntimeError("`mrv worker` stopped before it answered.")
            yield
        finally:
            worker.terminate()


@contextmanager
def _web_sizes_mb() -> Iterator[list[float]]:
    """The resident size of the largest web process, every 10 ms."""
    time.sleep(1)  # the server may answer before it has forked all of its processes
    children = psutil.Process().children(recursive=True)
    servers = [each for each in children if "gunicorn" in each.cmdline()]
    sizes_mb: list[float] = []
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.01):
            sizes_mb.append(max(each.memory_info().rss for each in servers) / 1e6)

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield sizes_mb
    finally:
        done.set()
        watcher.join()
