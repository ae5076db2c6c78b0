"""No page or API list asks the database once for each row."""

from collections import Counter
from datetime import UTC, date, datetime, timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from calculations.services.runs import calculate_period, start_calculation
from monitoring.services.calibrations import record_calibration
from monitoring.services.duties import duty_named, record_duty
from monitoring.services.journal import add_entry
from monitoring.services.loggers import add_logger
from monitoring.services.meters import add_meter, install_meter
from monitoring.services.substitutions import propose_substitution
from monitoring.services.uploads import add_uploads
from projects.models import Membership
from projects.services.access import COMMAND_LINE
from projects.services.change import changing
from projects.services.members import add_member
from projects.services.notices import notify
from projects.services.parameters import save_parameter
from projects.services.plan import revise_plan
from reports.models.reports import Report
from reports.services.drafts import start_report
from reports.services.findings import raise_finding
from reports.services.routine import draft_routine_report
from tests.access.routes import all_routes
from tests.access.world import World
from tests.fixtures.people import client_for, make_user
from tests.fixtures.site import logger_csv


def add_one_of_each(world, n):
    project, team, paper = world.project, world.team, world.paper(f"{n}.txt")
    day, at = date(2024, 1, n), datetime(2024, 1, n, tzinfo=UTC)
    world.bring(logger_csv(day))
    add_uploads(team.operator, project, [paper])
    add_member(COMMAND_LINE, project, make_user(f"person{n}"), ["operator"])
    channel = world.add_channel(
        f"hand{n}", input="methane", unit="%", reading="level", journal=True, hand_interval="1 h"
    )
    meter = add_meter(COMMAND_LINE, project, tag=f"M{n}", max_error=1, calibration_months=12)
    install_meter(COMMAND_LINE, meter, channel)
    for each in (meter, world.meter):
        record_calibration(COMMAND_LINE, each, day, 0.1, paper)
    add_logger(COMMAND_LINE, project, {"name": f"L{n}", "channel_ids": [world.channel("flow").pk]})
    add_entry(team.operator, project, {"kind": "event", "at": at, "title": "x"}, [paper])
    span = {"start": at, "end": at + timedelta(hours=1), "target": world.channel("flow")}
    propose_substitution(team.plant_manager, project, rule="exclude", reason="x", **span)
    record_duty(COMMAND_LINE, project, duty_named(project, "training"), {"day": day, "note": "x"})
    revise_plan(COMMAND_LINE, project, day, "x", paper)
    value = {"symbol": "GWP_CH4", "value": 25, "unit": "1", "source": "x", "evidence": paper}
    save_parameter(COMMAND_LINE, project, value | {"first_day": day, "last_day": day})
    draft_routine_report(team.plant_manager, project, "week", day + timedelta(weeks=n))
    calculate_period(COMMAND_LINE, period := world.period(n, n))
    start_calculation(team.plant_manager, period)
    if n % 2:
        start_report(team.plant_manager, period)
    pinned = {"kind": "CL", "title": "x", "subject_kind": "figure", "subject": "ER"}
    submitted = Report.objects.get(state="submitted")
    raise_finding(team.verifier, project, pinned | {"period": submitted.period}, "x", [paper])
    notify(project, [team.plant_manager], f"Notice {n}", "x", "/")


def table_of(sql):
    return sql.partition(" FROM ")[2].partition(" ")[0]


def query_counts(client, urls):
    counts = {}
    for name, url in urls.items():
        client.get(url)  # fills the caches
        with CaptureQueriesContext(connection) as queries:
            if client.get(url).status_code == 200:
                counts[name] = Counter(table_of(q["sql"]) for q in queries)
    return counts


def test_more_rows_need_no_more_queries(db, tmp_path):
    world = World(tmp_path / "ours", "ours")
    user = world.team.plant_manager
    roles = ["plant_manager", "administrator", "project_manager"]
    with changing(COMMAND_LINE, world.project) as change:
        change.update(Membership.objects.get(user=user), {"roles": roles})
    reading = [r for r in all_routes() if r.method == "GET" and "pdf" not in r.name]
    urls = {r.name: world.address(r) for r in reading if r.name != "api:schema"}
    for n in (14, 15):
        add_one_of_each(world, n)
    few = query_counts(client_for(user), urls)
    for n in (16, 17):
        add_one_of_each(world, n)
    more = query_counts(client_for(user), urls)
    assert len(few) > 150
    grown = {name: more[name] - few[name] for name in few if more[name].total() > few[name].total()}
    assert not grown, "\n".join(f"{name}: {asked}" for name, asked in grown.items())
