from datetime import UTC, datetime

import pytest

from mrv_site.demo.flare import load_flare
from mrv_site.demo.timeline import Timeline
from projects.models import Project, Role, User
from reports.today.board import board_of


@pytest.mark.slow
def test_the_demo_flares_month_reaches_the_present(clock, db):
    clock.now = datetime(2024, 3, 31, 14, 30, 20, tzinfo=UTC)
    people = {role: User.objects.create_user(role) for role in Role.values}
    load_flare(people, Timeline(clock.now.date()))
    board = board_of(Project.objects.get(slug="demo-flare"))
    assert [unit.state for unit in board.branches] == ["running"]
    assert board.yesterday_t > 0 and not board.yesterday_has_gaps
    assert str(board.period.first_day) == "2024-02-29"
    assert board.period.tonnes > 25 * board.yesterday_t and not board.period.is_blocked
