"""What Today makes of an open period's checks."""

from datetime import UTC, date, datetime

import pytest

from calculations.engine.results import make_check
from calculations.services.nightly import check_period
from calculations.services.runs import latest_run
from monitoring.folders.loading import load_folder
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from reports.services.agenda import _to_explain
from reports.today.periods import tonnes_at_stake
from tests.fixtures.people import staff
from tests.fixtures.site import FlareSite
from tests.reports.lng_site import project_toml

MONTHLY = ("coal", "coke", "cog_generated", "co_products")


class MonthlyLng(FlareSite):
    """The logger's readings cover January. No month's figures have been entered."""

    def __init__(self, folder, one_value_covers="1 month"):
        text = project_toml().replace('methodology_version = "1"\n', "")
        for key in MONTHLY:
            by_hand = f'key = "{key}"\njournal = true\ninterval = "{one_value_covers}"\n'
            text = text.replace(f'key = "{key}"\n', by_hand)
        text += '\n[[channel]]\nkey = "cog_methane"\ninput = "cog_methane"\nunit = "%"\n'
        text += 'reading = "level"\nother_source = "Laboratory"\n'
        (folder / "project.toml").write_text(text)
        rows = [f"2024-01-{day:02},200,95,800000,180,39" for day in range(1, 32)]
        heading = "time,lng,lng_methane,cog,grid,cog_methane"
        (folder / "daily.csv").write_text("\n".join([heading, *rows]))
        self.project, _ = load_folder(COMMAND_LINE, folder)
        self.team = staff(self.project)

    def told_of_blocks(self):
        notices = Notice.objects.filter(project=self.project)
        return sorted(each.user.pk for each in notices if "block" in each.subject_text)

    def plant(self):
        return self.api("verifier", "get", "plant").json()


def test_a_months_figures_are_awaited_until_they_are_overdue(clock, db, tmp_path):
    clock.now = datetime(2024, 2, 1, 3, tzinfo=UTC)
    site = MonthlyLng(tmp_path)
    period = site.period(1, 31)
    check_period(period)
    assert latest_run(period).results.blocked
    plant = site.plant()
    assert [each for each in plant["concerns"] if each["kind"] == "blocks"] == []
    assert (plant["period"]["is_blocked"], plant["period"]["awaits_figures"]) == (False, True)
    assert set(plant["concerns"][-1]["channels"]) == set(MONTHLY)
    text = site.open("project_manager", "project-home").text
    assert "Awaits figures" in text and "due 10 Feb 2024" in text
    assert "that block" not in text and "is blocked" not in text

    clock.now = datetime(2024, 2, 10, 23, tzinfo=UTC)
    check_period(period)
    assert site.told_of_blocks() == []

    for _ in range(2):
        clock.advance(days=1)
        check_period(period)
    managers = site.team.plant_manager.pk, site.team.project_manager.pk
    assert site.told_of_blocks() == sorted(managers)
    text = site.open("project_manager", "project-home").text
    assert "is blocked" in text and "that block" in text and "awaits figures" not in text


@pytest.mark.parametrize(("covers", "is_blocked"), [("1 month", False), ("1 day", True)])
def test_only_figures_for_more_than_a_day_are_awaited(clock, db, tmp_path, covers, is_blocked):
    clock.now = datetime(2024, 2, 1, 3, tzinfo=UTC)
    site = MonthlyLng(tmp_path, covers)
    check_period(site.period(28, 31))
    assert site.plant()["period"]["is_blocked"] is is_blocked
    assert bool(site.told_of_blocks()) is is_blocked


def test_the_tonnes_of_overlapping_warnings_are_not_added_up():
    day = ((0, 86_400_000),)
    warnings = [
        make_check(code, "warning", code, spans=day, tonnes=tonnes)
        for code, tonnes in (("stuck", 100.0), ("spike", 80.0), ("note", None))
    ]
    assert (tonnes_at_stake(warnings), tonnes_at_stake(warnings[2:])) == (100, None)
    assert _to_explain(date(2024, 1, 1), warnings).endswith("the largest with 100 t at stake")
