from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone
from rest_framework.test import APIClient

from calculations.services.reopening import reopen
from calculations.services.runs import calculate_period, is_stale
from monitoring.models.deliveries import Delivery, MergedBlock
from monitoring.models.journal import JournalEntry
from monitoring.models.mappings import FileMapping, Logger
from monitoring.services.deliveries import withdraw_delivery
from monitoring.services.loggers import report_silent_loggers
from monitoring.services.merging import merge_blocks
from monitoring.services.store import load_readings, store_position
from monitoring.services.store_audit import damaged_deliveries
from projects.errors import Refusal
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from projects.services.audit import chain_head
from tests.fixtures.site import DAY_T, logger_csv

CLASH = "time,flow\n2024-01-01 00:00,7\n2024-01-07 00:00,8\n"


def test_the_preview_counts_before_anything_is_stored(site):
    route = site.upload(CLASH + "2024-01-01 00:15,999\n2024-01-07 00:15,x7\n")
    found = site.api("operator", "post", f"{route}/preview").json()
    assert [found[key] for key in ("new", "identical", "conflicting", "unreadable")] == [1, 1, 1, 1]
    assert (found["conflicts"][0]["line"], found["problems"][0]["line"]) == (2, 5)
    assert Delivery.objects.count() == 1


def test_a_conflict_needs_a_persons_choice(site, run_jobs):
    route = site.upload(CLASH)
    assert "on_conflict" in site.api("operator", "post", f"{route}/start-import").json()
    assert (
        "reason"
        in site.api("operator", "post", f"{route}/start-import", {"on_conflict": "replace"}).json()
    )
    assert (
        site.api("operator", "post", f"{route}/start-import", {"on_conflict": "keep"}).status_code
        == 202
    )
    run_jobs()
    flows = site.values("flow")
    assert (flows[0], flows[-1]) == (1001, 8)
    assert Delivery.objects.first().file.read() == CLASH.encode()


def test_replacing_keeps_the_old_value_visible_and_withdrawing_brings_it_back(site):
    before = store_position(site.project)
    delivery = site.bring(CLASH, on_conflict="replace", reason="Logger was reset")
    flow = site.channel("flow")
    assert site.values("flow")[0] == 7
    assert load_readings([flow], as_of=before)[flow.pk].values[0] == 1001
    assert "1,001" in site.open("verifier", "delivery", delivery.pk).text
    site.post("plant_manager", "delivery-withdraw", delivery.pk, reason="Wrong plant")
    assert (site.values("flow")[0], len(site.values("flow"))) == (1001, 576)


def test_a_kept_conflict_can_replace_later(site):
    delivery = site.bring(CLASH, on_conflict="keep")
    site.post("operator", "delivery-let-replace", delivery.pk, reason="The first file was wrong")
    assert site.values("flow")[0] == 7


def test_the_same_file_twice_changes_nothing(site):
    site.bring(CLASH, on_conflict="keep")
    head = chain_head(site.project)
    assert site.bring(CLASH) is None
    assert chain_head(site.project) == head


def test_withdrawing_one_file_leaves_what_another_also_holds(site):
    first = Delivery.objects.get()
    site.bring(logger_csv(date(2024, 1, 6), days=2))
    withdraw_delivery(COMMAND_LINE, first, "Test")
    assert len(site.values("flow")) == 192


def test_hourly_rows_over_quarter_hours_are_a_conflict_and_never_count_twice(site):
    hourly = "time,flow\n2024-01-01 00:07,2000\n2024-01-01 01:07,2000\n"
    with pytest.raises(Refusal, match="Conflicts in all: 2"):
        site.bring(hourly, interval="1 h")
    site.bring(hourly, interval="1 h", on_conflict="keep")
    assert site.reductions_t() == pytest.approx(6 * DAY_T)


def test_columns_are_mapped_with_their_units_and_the_mapping_is_saved(site, run_jobs):
    route = site.upload("Zeit;FT [Nm3/min];CH\n07.01.2024 00:15;10;0,4\n13.01.2024 00:15;10;0,4\n")
    choices = {
        "column_0": site.channel("flow").pk,
        "unit_0": "Nm3/min",
        "column_1": site.channel("ch4").pk,
        "unit_1": "1",
    }
    site.api(
        "operator",
        "post",
        f"{route}/start-import",
        choices | {"interval": "15 min", "stamps": "end"},
    )
    run_jobs()
    assert (site.values("flow")[-1], site.values("ch4")[-1]) == (600, 40)
    site.bring("Zeit;FT [Nm3/min];CH\n01.02.2024 00:15;20;0,5\n")
    assert site.values("flow")[-1] == 1200
    assert Delivery.objects.first().start == datetime(2024, 2, 1, tzinfo=UTC)


def test_a_unit_that_does_not_fit_is_refused(site):
    response = site.api(
        "operator", "post", f"{site.upload(CLASH)}/start-import", {"unit_0": "m3/h"}
    )
    assert "cannot be converted" in response.json()["detail"][0]


def test_the_upload_page_asks_about_day_and_month(site):
    pk = site.upload("time,flow\n01/02/2024 00:00,1\n").partition("/")[2]
    FileMapping.objects.update(removed=True)
    assert "more than one order" in site.open("operator", "upload", pk).text
    answered = site.post(
        "operator", "upload", pk, preview="1", date_order="DMY", interval="15 min"
    ).text
    assert "1 Feb 2024" in answered


@pytest.fixture
def logger(site):
    body = {"name": "Flare logger", "channels": [site.channel("flow").pk]}
    token = site.api("administrator", "post", "loggers", body).json()["token"]
    client = APIClient(headers={"Authorization": f"Token {token}"})
    client.default_format = "json"
    return client


def post(logger, *readings):
    body = {
        "readings": [{"channel": key, "time": at, "value": value} for key, at, value in readings]
    }
    return logger.post("/api/v1/feed/readings/", body)


def test_a_repeated_post_is_harmless(site, logger):
    reading = ("flow", "2024-01-07T02:00:00+02:00", 5)
    assert [post(logger, reading).status_code for _ in range(2)] == [201, 200]
    assert site.values("flow")[576:] == [5]


def test_a_logger_posts_a_file(site, logger):
    def send():
        return logger.generic(
            "POST", "/api/v1/feed/readings/", "time,flow\n2024-01-07 00:00,5\n", "text/csv"
        )

    assert [send().json()["new"], send().json()["new"]] == [1, 0]


def test_a_logger_cannot_write_to_other_channels_or_overwrite(site, logger):
    assert (
        post(
            logger, ("flow", "2024-01-07T00:00:00Z", 5), ("ch4", "2024-01-07T00:00:00Z", 5)
        ).status_code
        == 403
    )
    assert (
        logger.generic(
            "POST", "/api/v1/feed/readings/", "time,ch4\n2024-01-07 00:00,5\n", "text/csv"
        ).status_code
        == 403
    )
    assert post(logger, ("flow", "2024-01-01T00:00:00Z", 5)).json()["conflicting"] == 1
    assert site.values("flow") == [1001, 999] * 288
    assert Notice.objects.filter(user=site.team.plant_manager, subject__contains="differ").exists()


@pytest.mark.parametrize(
    ("at", "value", "cause"),
    [
        ("2199-01-01T00:00:00Z", 1, "future"),
        ("noon", 1, "time"),
        ("2024-01-07T00:00:00Z", "1,5", "value"),
    ],
)
def test_a_bad_post_is_named(logger, at, value, cause):
    response = post(logger, ("flow", at, value))
    assert (response.status_code, cause in response.json()["detail"]) == (400, True)


def test_a_revoked_token_opens_nothing(site, logger):
    site.post("administrator", "logger-revoke", Logger.objects.get().pk, reason="Stolen")
    assert post(logger, ("flow", "2024-01-07T00:00:00Z", 5)).status_code == 401


def test_an_alarm_lands_in_the_journal_once(site, logger):
    alarm = {"at": "2024-01-02T03:00:00Z", "title": "Flame out", "asset": "flare", "downtime": True}
    for body in (alarm, alarm, alarm | {"ended_at": "2024-01-02T05:00:00Z"}):
        logger.post("/api/v1/feed/alarms/", body)
    assert [entry.downtime_hours for entry in JournalEntry.objects.in_force()] == [2]


def test_a_silent_logger_is_reported_once(site, logger):
    report_silent_loggers(site.project)
    assert not Notice.objects.exists()
    Logger.objects.update(issued_at=timezone.now() - timedelta(hours=4))
    for _ in range(2):
        report_silent_loggers(site.project)
    assert [each.user for each in Notice.objects.all()] == [site.team.plant_manager]


def test_neither_merging_nor_later_readings_change_a_fingerprint(site, logger):
    for hour in range(3):
        post(logger, ("flow", f"2024-01-07T0{hour}:00:00Z", hour + 1))
    run = calculate_period(COMMAND_LINE, site.period(7, 7))
    merge_blocks(site.project)
    post(logger, ("flow", "2024-01-08T00:00:00Z", 4))
    assert (MergedBlock.objects.count(), is_stale(run)) == (1, False)
    post(logger, ("flow", "2024-01-07T05:00:00Z", 9))
    merge_blocks(site.project)
    assert (site.values("flow")[576:], is_stale(run)) == ([1, 2, 3, 9, 4], True)
    assert reopen(run).readings["flow"].values.tolist() == [1, 2, 3]
    assert not list(damaged_deliveries(site.project))
    MergedBlock.objects.update(values=b"12345678")
    assert "merged readings of flow" in next(damaged_deliveries(site.project))


def test_channels_share_their_times_only_where_they_were_stamped_alike(site):
    site.bring(
        "time,flow,ch4,flame\n"
        "2024-02-01 00:00,700,40,\n2024-02-01 00:15,710,41,900\n2024-02-01 00:30,,,901\n"
    )
    channels = [site.channel(key) for key in ("flow", "ch4", "flame")]
    stored = load_readings(channels)
    flow, ch4, flame = (stored[each.pk] for each in channels)
    assert flow.start_ms is ch4.start_ms
    assert [each.values[-2:].tolist() for each in (flow, ch4)] == [[700, 710], [40, 41]]
    assert (flame.start_ms[-2:] - flow.start_ms[-2:]).tolist() == [900_000, 900_000]
