import io
import json
import re
from datetime import UTC, date, datetime

import openpyxl
import pytest
from django.utils.html import strip_tags

from calculations.services.metered import metered_years
from calculations.services.reopening import calculation_of
from calculations.services.runs import calculate_period, is_stale
from monitoring.services.journal import add_entry, amend_entry
from monitoring.services.periods import save_period
from monitoring.services.releases import open_releases, record_notice, releases_of
from projects.errors import Refusal
from projects.models import Asset, Role
from projects.services.change import changing
from reports.services.drafts import start_report
from reports.services.due import due_work
from reports.workbook.book import workbook
from tests.engine.cases import FOLDER, assert_answers
from tests.fixtures.colliery import load_colliery
from tests.fixtures.people import api_for, client_for
from tests.fixtures.site import command, pdf_pages

OF_CREDITS = re.compile(r".{0,50}\b(?:claim|credit|earn|reduction|forgo\b).{0,50}", re.IGNORECASE)


def march(day, hour):
    return datetime(2025, 3, day, hour, tzinfo=UTC)


@pytest.fixture
def colliery(db, tmp_path):
    project, period, people = load_colliery(tmp_path / "mine")
    return project, period, people, calculate_period(people["plant_manager"], period)


def test_venting_opens_one_event_whose_cause_and_notice_settle_it(colliery):
    project, period, people, run = colliery
    manager = people["plant_manager"]
    (release,) = releases_of(project)
    assert (release.entry.at, release.entry.ended_at) == (march(2, 6), march(2, 10))
    assert release.due_at == march(4, 6) and release.is_late and not release.has_cause
    assert not is_stale(run)
    assert "Notify the authority of 1 event" in [each.what for each in due_work(project)]

    entry = amend_entry(people["operator"], release.entry, {"text": "The igniter failed."}, "Cause")
    assert is_stale(run)
    assert not calculate_period(manager, period).results.checks
    response = client_for(manager).get(project.url("release-notice", entry.pk))
    text = " ".join(pdf_pages(b"".join(response.streaming_content)))
    assert "4.302" in text and "The igniter failed." in text  # 4 h × 3,000 × 50 % × 0.717

    with pytest.raises(Refusal, match="before the event"):
        record_notice(manager, entry, march(1, 0))
    record_notice(manager, entry, march(4, 6))
    (release,) = releases_of(project)
    assert not release.is_open and not release.is_late
    (row,) = api_for(manager).get(f"/api/v1/projects/{project.slug}/releases/deadlines/").json()
    assert (row["entry"], row["is_late"]) == (entry.pk, False)


def test_only_ended_downtime_for_repair_or_calibration_is_pinned(colliery):
    project, period, people, _run = colliery
    shaft = Asset.objects.get(project=project, key="shaft")
    stop = {"asset": shaft, "title": "Work", "at": march(1, 0), "downtime": True}
    for kind, end in (("calibration", march(1, 2)), ("maintenance", None), ("event", march(1, 3))):
        add_entry(people["operator"], project, stop | {"kind": kind, "ended_at": end})
    (repair,) = calculate_period(people["plant_manager"], period).inputs.repairs
    assert (repair.asset, repair.end_ms - repair.start_ms) == ("shaft", 2 * 3_600_000)
    assert len(releases_of(project)) == 1


def test_the_forecast_and_the_due_day(colliery):
    _project, _period, _people, run = colliery
    (year,) = metered_years(run)
    assert year.forecast == pytest.approx(run.results.total["E"] * 365 / 4)
    assert [step.from_year for step in year.limits[0].steps] == [2027, 2031]
    assert str(year.due) == "2026-05-31"


def test_a_later_period_shows_the_year_to_date(colliery):
    project, _period, people, earlier = colliery
    manager = people["project_manager"]
    period = save_period(manager, project, date(2025, 3, 5), date(2025, 3, 5))
    # A logger's silence leaves this day no figures, so the year's are those of the first four.
    (year,) = metered_years(calculate_period(manager, period))
    total, venting = earlier.results.total, year.limits[0]
    assert (year.days_to_date, venting.cell.value) == (5, None)
    assert venting.to_date == pytest.approx(total["intensity"])
    page = client_for(manager).get(year.run.get_absolute_url(), follow=True).text
    assert "5 days, with the earlier periods as last calculated" in page


def test_the_parts_of_a_year_add_up_to_the_whole(colliery):
    project, period, people, whole = colliery
    manager = people["project_manager"]
    save_period(manager, project, date(2025, 3, 1), date(2025, 3, 1), period=period)
    later = save_period(manager, project, date(2025, 3, 2), date(2025, 3, 4))
    (first,) = metered_years(calculate_period(manager, period))
    (year,) = metered_years(calculate_period(manager, later))
    total, venting = whole.results.total, year.limits[0]
    assert first.limits[0].to_date is None
    assert venting.cell.value != pytest.approx(total["intensity"])
    assert (venting.to_date, venting.forecast) == pytest.approx((total["intensity"],) * 2)
    assert year.forecast == pytest.approx(total["E"] * 365 / 4)


def test_an_event_grows_while_the_release_goes_on_and_a_later_one_is_new(colliery):
    project, _period, people, _run = colliery
    flare = Asset.objects.get(project=project, key="flare")
    for start, end in ((12, 13), (12, 15), (22, 23), (22, 23)):
        with changing(people["plant_manager"], project, Role.PLANT_MANAGER) as change:
            open_releases(change, flare, "Venting", [(march(2, start), march(2, end))])
    found = [(each.entry.at.hour, each.entry.ended_at.hour) for each in releases_of(project)]
    assert found == [(22, 23), (6, 15)]


@pytest.mark.slow
def test_the_commands_give_the_uncertainty_and_a_pack_that_replays(db, tmp_path):
    folder = FOLDER / "eu-coal-mine"
    expected = json.loads((folder / "expected.json").read_text())
    command("load", folder)
    days = ["--from", expected["from"], "--to", expected["to"]]
    found = json.loads(command("calculate", folder.name, *days, "--json", "--uncertainty")[0])
    for figure, answer in expected["uncertainty"].items():
        assert found["uncertainty"][figure] == pytest.approx(answer, rel=1e-9)
    assert OF_CREDITS.findall(command("calculate", folder.name, *days)[0]) == []
    command("export", folder.name, *days, "-o", tmp_path / "pack.zip")
    replayed = json.loads(command("replay", tmp_path / "pack.zip", "--json")[0])
    assert_answers(replayed, expected)
    assert not {"claimable", "claimed"} & {*found, *replayed}


def words_on_pages(client, project, known):
    """Follow every link, and read one page of each kind. Deep pages that are known are skipped."""
    found, waiting = {}, [project.get_absolute_url()]
    while waiting:
        url = waiting.pop()
        kind = re.sub(r"\d+|\?.*", "", url)
        is_file = re.search(r"export|pdf|notice/|template|files/", kind)
        if is_file or kind in found or (kind in known and kind.count("/") > 4):
            continue
        response = client.get(url)
        if response.status_code == 200 and "html" in response["Content-Type"]:
            found[kind] = OF_CREDITS.findall(strip_tags(response.text))
            links = re.findall(rf'(?:href|hx-get)="(/p/{project.slug}/[^"#]*)', response.text)
            waiting += [link.replace("&amp;", "&") for link in links]
    return found


@pytest.mark.slow
def test_no_page_or_workbook_speaks_of_claims_or_credits(colliery):
    project, period, people, run = colliery
    start_report(people["plant_manager"], period)
    spoken = {}
    for role in ("project_manager", "plant_manager", "verifier"):
        spoken |= words_on_pages(client_for(people[role]), project, spoken)
    book = openpyxl.load_workbook(io.BytesIO(workbook(calculation_of(run))))
    cells = (str(cell) for sheet in book for row in sheet.values for cell in row)
    spoken["workbook"] = OF_CREDITS.findall("\n".join(cells))
    assert len(spoken) > 40
    assert {place: words for place, words in spoken.items() if words} == {}
