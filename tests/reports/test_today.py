"""Today, its API, and the scheduler's rounds. The flare has readings up to the end of 6 January."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

from calculations.models.runs import Run
from calculations.models.watch import PlantWatch
from calculations.services import plant_state, watching
from calculations.services.nightly import check_project
from monitoring.folders.loading import load_folder
from monitoring.services.loggers import add_logger, receive_json, report_silent_loggers
from monitoring.services.periods import save_period
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from projects.services.projects import save_estimate
from reports.services.routine import draft_routine_report
from tests.fixtures.people import client_for, staff
from tests.fixtures.site import DAY_T, FlareSite, pdf_pages

INVENTORY = Path(__file__).parents[1] / "sound_plants" / "coke-tier-2"


class LoggedFlare(FlareSite):
    def __init__(self, folder, clock):
        super().__init__(folder)
        self.clock = clock
        ids = [self.channel(key).pk for key in ("flow", "ch4", "flame")]
        terms = {"name": "PLC", "channel_ids": ids, "interval": "15 min"}
        self.logger = add_logger(COMMAND_LINE, self.project, terms).logger

    def next_hour(self, **values):
        """An hour passes, the logger posts it, and the scheduler makes its rounds."""
        start = self.clock.now.replace(minute=0)
        self.clock.now = start + timedelta(minutes=65)
        sent = {"flow": 1000, "ch4": 40, "flame": 900} | values
        readings = [
            {
                "channel": key,
                "time": (start + timedelta(minutes=15 * n)).isoformat(),
                "value": value + (-1) ** n / 100,
            }
            for key, value in sent.items()
            if value is not None
            for n in range(4)
        ]
        if readings:
            receive_json(self.logger, json.dumps({"readings": readings}).encode())
        self.rounds()

    def rounds(self):
        for _ in range(2):
            watching.watch_plants()
            watching.calculate_due_periods()
            self.clock.advance(minutes=3)

    def plant(self, role="verifier"):
        return self.api(role, "get", "plant").json()

    def told(self, role="plant_manager"):
        notices = Notice.objects.filter(user=getattr(self.team, role))
        return [each.subject_text for each in notices.reverse()]


@pytest.fixture
def flare(clock, db, tmp_path):
    return LoggedFlare(tmp_path / "flare", clock)


def test_the_page_the_wall_and_the_api_show_the_same_plant(flare):
    period = flare.period(1, 31)
    save_estimate(COMMAND_LINE, flare.project, 2024, 366 * 2 * DAY_T)
    flare.next_hour(flame=300)
    plant = flare.plant()
    assert plant["yesterday_t"] == pytest.approx(DAY_T)
    assert plant["period"]["id"] == period.pk
    assert plant["period"]["percent_of_estimate"] == pytest.approx(50)
    site, unit = plant["units"]
    assert (site["state"], unit["state"]) == ("running", "cold_flare")
    assert [(each["channel"], each["age_seconds"]) for each in unit["readings"]] == [
        ("flow", 11 * 60),
        ("flame", 11 * 60),
    ]
    assert [each["state"] for each in unit["hours"]] == [*["running"] * 23, "cold_flare"]
    assert plant["concerns"][0]["tonnes_per_hour"] == pytest.approx(DAY_T / 24)
    for page in ("project-home", "plant-panel", "wall"):
        text = flare.open("project_manager", page).text
        for shown in ("Gas sent to a cold flare", "lost each hour", "125.0", "11 min ago", "50 %"):
            assert shown in text


def test_a_cold_flare_is_told_once_with_its_tonnes_an_hour(flare):
    flare.period(1, 31)
    flare.next_hour()
    assert flare.told() == []
    for _ in range(3):
        flare.next_hour(flame=300)
    alert = "flare: Gas sent to a cold flare, losing 5.21 t CO₂e an hour"
    assert (flare.told(), flare.told("project_manager")) == ([alert], [])
    for flame in (900, 900, 300):
        flare.next_hour(flame=flame)
    assert flare.told() == [alert, alert]
    assert Run.objects.count() == 1  # today's posts store no run


def test_the_next_days_calculation_does_not_tell_of_it_again(flare):
    flare.period(1, 31)
    for hour in range(26):
        flare.next_hour(
            flame=300 if hour == 22 else 900 + hour, flow=1000 + hour, ch4=40 + hour % 2
        )
    check_project(flare.project)
    assert [run.last_day.day for run in Run.objects.all()] == [7, 6]
    assert "cold_flare" in [check.code for check in Run.objects.first().results.checks]
    assert len(flare.told()) == 1


def test_a_silent_channel_is_told_once(flare):
    flare.next_hour()
    for _ in range(2):
        flare.next_hour(flame=None)
    assert flare.told() == ["flare: 1 channel is silent, losing 5.21 t CO₂e an hour"]
    flare.next_hour()
    assert (flare.plant()["concerns"], flare.plant()["units"][1]["state"]) == ([], "running")


def test_a_silent_logger_is_told_once_although_nothing_arrives(flare):
    flare.next_hour()
    for _ in range(5):
        flare.next_hour(flow=None, ch4=None, flame=None)
        report_silent_loggers(flare.project)
    assert flare.told() == ["3 channels are silent, losing 5.21 t CO₂e an hour"]
    flare.clock.advance(days=30)
    flare.rounds()
    plant = flare.plant()
    assert len(flare.told()) == 1
    assert plant["concerns"][0]["tonnes_per_hour"] == pytest.approx(DAY_T / 24)
    assert plant["yesterday_t"] is None
    assert plant["units"][1]["readings"][0]["at"] == "2024-01-07T01:00:00Z"


def test_a_file_of_earlier_days_is_looked_at_and_calculated(flare):
    flare.period(1, 31)
    flare.next_hour()
    cold = "time,flame\n2024-01-03 10:00,200\n2024-01-03 10:15,210\n"
    flare.bring(cold, on_conflict="replace", reason="The logger's own copy")
    flare.clock.advance(minutes=10)
    flare.rounds()
    # These two readings had 40.25 % of methane.
    assert flare.told()[0] == "flare: Gas sent to a cold flare, which lost 5.24 t CO₂e an hour"
    assert Run.objects.first().reductions_t == pytest.approx((6 - 1 / 48) * DAY_T, rel=1e-4)


def test_a_block_comes_first_and_is_told_to_both_managers(flare):
    flare.period(1, 31)
    flare.next_hour(flame=300)
    second = flare.api("project_manager", "post", "assets", {"key": "second", "kind": "flare"})
    values = {"input": "normal_flow", "unit": "Nm3/h", "reading": "rate"}
    flare.add_channel("flow2", asset_id=second.json()["id"], **values)
    rows = "".join(
        f"2024-01-02 {n // 4:02}:{n % 4 * 15:02},{1000 + (-1) ** n}\n" for n in range(96)
    )
    flare.bring(f"time,flow2\n{rows}")
    flare.clock.advance(minutes=10)
    flare.rounds()
    concerns = flare.plant()["concerns"]
    assert [each["code"] for each in concerns[:2]] == ["counted_twice", "cold_flare"]
    for role in ("plant_manager", "project_manager"):
        assert flare.told(role).count("1 new check blocks 1 Jan – 31 Jan 2024") == 1
        text = flare.open(role, "project-home").text
        assert "is blocked: Counted twice" in text and "Fix 1 check that blocks" in text


def test_a_refresh_works_nothing_out_again(flare, monkeypatch, django_assert_max_num_queries):
    flare.period(1, 31)
    flare.next_hour()
    flare.rounds()
    client, url = client_for(flare.team.operator), flare.project.url("plant-panel")
    client.get(url)
    monkeypatch.delattr(plant_state, "look_at_plant")
    flare.clock.advance(minutes=20)
    with django_assert_max_num_queries(12):
        assert "37 min ago" in client.get(url).text
    with django_assert_max_num_queries(3):
        watching.watch_plants()
        watching.calculate_due_periods()


def test_a_look_that_fails_is_tried_again_later(flare, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(watching, "look_at_plant", None)
        flare.next_hour(flame=300)
    assert flare.told() == []
    flare.clock.advance(minutes=15)
    flare.rounds()
    assert len(flare.told()) == 1


def test_a_state_in_another_form_is_worked_out_again(flare):
    flare.rounds()
    PlantWatch.objects.update(stored_state='{"units": 1}')
    assert flare.plant()["yesterday_t"] == pytest.approx(DAY_T)


def test_an_inventory_shows_its_emissions_and_a_shorter_menu(flare):
    project, _ = load_folder(COMMAND_LINE, INVENTORY)
    client = client_for(staff(project).plant_manager)
    save_period(COMMAND_LINE, project, date(2021, 1, 1), date(2021, 12, 31))
    flare.rounds()
    text = client.get(project.get_absolute_url()).text
    assert "Pollutant" in text and "The plant" not in text
    emissions = client.get(f"/api/v1/projects/{project.slug}/plant/").json()["emissions"]
    assert {each["year"] for each in emissions} == {2021}
    assert f"{emissions[0]['value']:,.5g}" in text
    for page in ("meters", "substitutions"):
        assert f'href="{project.url(page)}"' not in text
        assert f'href="{flare.project.url(page)}"' in flare.open("operator", "project-home").text


def test_a_draft_routine_report_follows_the_facts_until_it_is_issued(flare):
    flare.clock.set(9, 2)
    report = draft_routine_report(COMMAND_LINE, flare.project, "week", flare.period().first_day)
    route = f"routine-reports/{report.pk}"

    def tonnes():
        return flare.api("verifier", "get", route).json()["content"]["production"][0][2]

    assert tonnes() == pytest.approx(6 * DAY_T)
    flare.replace_day(1, 500)
    event = {"kind": "event", "title": "Valve changed", "at": "2024-01-02 00:00"}
    flare.api("operator", "post", "journal", event)
    assert tonnes() == pytest.approx(5.5 * DAY_T)
    printed = " ".join(pdf_pages(flare.open("operator", "routine-pdf", report.pk).getvalue()))
    for text in (flare.open("operator", "routine-report", report.pk).text, printed):
        assert f"{5.5 * DAY_T:.2f}" in text and "Valve changed" in text
    flare.api("plant_manager", "post", f"{route}/issue")
    flare.replace_day(2, 500)
    assert tonnes() == pytest.approx(5.5 * DAY_T)
