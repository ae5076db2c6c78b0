"""Pages with ten years stored, alone and under load, through the real web server."""

import html
import http.client
import random
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from functools import cache, partial
from pathlib import Path

import numpy as np
from django.test import Client
from django.urls import resolve

from benchmarks.calculating import ten_years
from benchmarks.commands import serving
from benchmarks.measuring import report, seconds
from benchmarks.plants import LAST_YEAR, hourly_bodies, year_of_readings
from calculations.services.runs import calculate_period
from monitoring.instants import to_ms
from monitoring.services.periods import save_period
from monitoring.services.store import load_readings
from mrv_site.serving.address import Address
from projects.models import Role, User
from projects.services.access import COMMAND_LINE
from projects.services.members import add_member
from reports.services.drafts import start_report

LOGGERS, PEOPLE, LOAD_S = 50, 20, 60
LOADS_OF_A_PAGE = 5


def fetch(
    address: Address, url: str, headers: dict[str, str], body: bytes | None = None
) -> tuple[int, str]:
    """The status, and the text if it is a page."""
    with closing(http.client.HTTPConnection(address.host, address.port, timeout=60)) as server:
        server.request("POST" if body else "GET", url, body, headers)
        response = server.getresponse()
        content = response.read()
        is_page = "html" in response.getheader("Content-Type", "")
        return response.status, content.decode() if is_page else ""


@cache
def signed_in() -> dict[str, str]:
    """A member's cookie. Each year is a calculated period, and the first has a draft report."""
    plant, client = ten_years(), Client()
    user = User.objects.create_user("benchmark")
    add_member(COMMAND_LINE, plant.project, user, [Role.PLANT_MANAGER, Role.ADMINISTRATOR])
    for year in plant.years:
        period = save_period(COMMAND_LINE, plant.project, date(year, 1, 1), date(year, 12, 31))
        calculate_period(COMMAND_LINE, period)
        if year == plant.years[0]:
            start_report(COMMAND_LINE, period)
    client.force_login(user, backend="projects.auth.AccountBackend")
    return {"Cookie": f"sessionid={client.cookies['sessionid'].value}"}


def crawl(address: Address) -> list[str]:
    """One page of each kind that links lead to, and a chart of all ten years."""
    plant = ten_years()
    days = f"first_day={plant.years[0]}-01-01&last_day={LAST_YEAR}-12-31"
    chart = f"{plant.project.url('explorer')}?channel={plant.logged_channels[0].pk}&{days}"
    waiting, seen, pages = ["/"], set(), [chart]
    for url in waiting:
        name = resolve(re.split("[?#]", url)[0]).view_name
        if name in seen or name.endswith("export"):
            continue
        seen.add(name)
        status, text = fetch(address, url, signed_in())
        if status == http.client.OK and text:
            pages.append(url)
            waiting += map(html.unescape, re.findall(r'(?:href|hx-get)="(/(?!static)[^"#]*)', text))
    return pages


def pages(folder: Path) -> None:
    with serving("web") as address:
        times_s = {
            url: [
                seconds(partial(fetch, address, url, signed_in())) for _ in range(LOADS_OF_A_PAGE)
            ]
            for url in crawl(address)
        }
    middle_ms, high_ms = np.percentile(list(times_s.values()), [50, 95]) * 1000
    measured = f"median {middle_ms:.0f} ms, 95 % under {high_ms:.0f} ms"
    report(f"{len(times_s)} kinds of page", measured, "95 % < 200 ms", bool(high_ms < 200))
    for url, own_s in times_s.items():
        if (own_ms := np.median(own_s) * 1000) >= 200:
            report(f"Slow page: {resolve(url.partition('?')[0]).url_name}", f"{own_ms:.0f} ms")


def load(folder: Path) -> None:
    plant, table = ten_years(), year_of_readings(LAST_YEAR + 1)
    tokens = [plant.add_logger(f"Logger {number}").token for number in range(LOGGERS)]
    bodies = list(hourly_bodies(table))
    with serving("web") as address, ThreadPoolExecutor(LOGGERS + PEOPLE) as pool:
        urls, until = crawl(address), time.monotonic() + LOAD_S

        def post(number: int) -> list[int]:
            headers = {
                "Authorization": f"Token {tokens[number]}",
                "Content-Type": "application/json",
            }
            return [
                fetch(address, "/api/v1/feed/readings/", headers, body)[0]
                for body in bodies[number::LOGGERS]
                if time.monotonic() < until
            ]

        def browse(number: int) -> list[int]:
            statuses, chance = [], random.Random(number)
            while time.monotonic() < until:
                statuses.append(fetch(address, chance.choice(urls), signed_in())[0])
            return statuses

        posting, browsing = pool.map(post, range(LOGGERS)), pool.map(browse, range(PEOPLE))
        posts, views = (Counter(s for own in each for s in own) for each in (posting, browsing))
    stored = load_readings(plant.logged_channels, to_ms(table["time"][0]))
    lost = posts[201] * 4 * (table.width - 1) - sum(map(len, stored.values()))
    errors = posts.total() - posts[201] + views.total() - views[200]
    measured = (
        f"{posts.total()} posts, {views.total()} pages, {errors} errors, {lost} readings lost"
    )
    report(
        f"{LOGGERS} loggers and {PEOPLE} people for {LOAD_S} s",
        measured,
        "none",
        not (errors or lost),
    )
