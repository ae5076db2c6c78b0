"""Open questions about a delivery: how they arise, what they block, and how they are settled."""

import json
from datetime import UTC, date, datetime

import pytest
from django.core.management.base import CommandError

from calculations.engine.tracing import trace
from calculations.services.pinning import calculate_days
from calculations.services.runs import calculate_period, is_stale
from monitoring.folders.loading import load_folder
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping
from monitoring.models.questions import DeliveryQuestion
from monitoring.questions import Question
from monitoring.services.deliveries import let_replace, reread, withdraw_delivery
from monitoring.services.loggers import add_logger, receive_file
from monitoring.services.questions import open_questions, store_questions
from monitoring.services.store_audit import damaged_deliveries
from projects.messages import message_template
from projects.models import Notice
from projects.services.access import COMMAND_LINE
from projects.services.change import changing
from tests.fixtures.site import command

ODD_UNIT = "time,flow [furlongs],ch4,flame"
MARKED = "time,flow,Status,ch4,flame"


def log(header, *rows, day=8):
    lines = [f"2024-01-{day:02} {n // 4:02}:{n % 4 * 15:02},{row}" for n, row in enumerate(rows)]
    return "\n".join([header, *lines, ""])


def odd_unit(day=8):
    return log(ODD_UNIT, "20,40,900", "21,41,901", day=day)


def checks(site, code, day=8):
    results = calculate_days(site.project, date(2024, 1, day), date(2024, 1, day)).results
    return [check for check in results.checks if check.code == code]


def settle(site, role="operator", **fields):
    question = open_questions(site.project).first()
    route = f"delivery-questions/{question.pk}/settle"
    return site.api(role, "post", route, {"reason": "The data sheet says so"} | fields)


def import_file(site, tmp_path, text, *flags):
    (file := tmp_path / "more.csv").write_text(text)
    return command("import", site.project.slug, file, *flags)


def test_a_command_stores_the_question_and_it_blocks_only_its_own_days(site, tmp_path):
    run = calculate_period(COMMAND_LINE, site.period())
    _, notes = import_file(site, tmp_path, odd_unit())

    assert "open question" in notes
    (check,) = checks(site, "delivery_in_doubt")
    assert (check.severity, check.channels) == ("blocking", ("flow",))
    assert "“furlongs”" in check.message
    assert not checks(site, "delivery_in_doubt", day=6)
    assert not is_stale(run)
    assert "Settle 1 question" in site.open("operator", "project-home").text


def test_under_version_1_it_is_a_warning(site):
    type(site.project).objects.update(methodology_version="1")
    site.project.refresh_from_db()
    site.bring(odd_unit())
    assert [check.severity for check in checks(site, "delivery_in_doubt")] == ["warning"]


def test_another_unit_reads_the_file_again_and_is_kept_for_the_next(site):
    first = site.bring(odd_unit())
    run = calculate_period(COMMAND_LINE, site.period(8, 8))

    answer = settle(site, answer="нм3/мин").json()

    assert site.values("flow")[-2:] == [1200, 1260]
    assert Delivery.objects.get(pk=first.pk).is_withdrawn
    again = Delivery.objects.get(pk=answer["replacement"])
    assert reread(again)[site.channel("flow").pk].values.tolist() == [1200, 1260]
    assert is_stale(run)
    assert "The data sheet says so" in site.open("verifier", "delivery", first.pk).text
    site.bring(odd_unit(day=9))
    assert site.values("flow")[-4:] == [1200, 1260] * 2
    assert not open_questions(site.project)


def test_the_channels_own_unit_settles_it_and_keeps_the_delivery(site):
    delivery = site.bring(odd_unit())
    run = calculate_period(COMMAND_LINE, site.period(8, 8))
    question = delivery.questions.get()

    site.post("operator", "question-settle", question.pk, answer="Nm3/h", reason="A typing error")

    assert not Delivery.objects.get(pk=delivery.pk).is_withdrawn
    assert is_stale(run)
    assert not checks(site, "delivery_in_doubt")
    again = site.api(
        "operator", "post", f"delivery-questions/{question.pk}/settle", {"reason": "x"}
    )
    assert again.status_code == 409


@pytest.mark.parametrize("answer", ["", "mbar", "furlongs"])
def test_an_answer_that_does_not_fit_changes_nothing(site, answer):
    site.bring(odd_unit())
    assert "answer" in settle(site, answer=answer).json()
    assert (open_questions(site.project).count(), Delivery.objects.count()) == (1, 2)


def test_only_the_plant_manager_leaves_a_column_out(site):
    site.bring(odd_unit())
    assert settle(site, leave_out=True).status_code == 403
    settle(site, "plant_manager", leave_out=True)
    assert (len(site.values("flow")), len(site.values("ch4"))) == (576, 578)


def test_a_question_outlasts_the_settling_of_another_and_a_replacement(site):
    text = log("time,flow [furlongs],Status", "20,Good", "21,Q7", day=6)
    let_replace(COMMAND_LINE, site.bring(text, on_conflict="keep"), "The first file was wrong")
    assert [each.kind for each in open_questions(site.project)] == ["unit", "mark"]

    settle(site, answer="Nm3/min")
    assert [each.kind for each in open_questions(site.project)] == ["mark"]
    settle(site, answer="good")

    assert site.values("flow")[480:482] == [1200, 1260]
    assert not open_questions(site.project)


def test_withdrawing_the_delivery_ends_its_question(site):
    withdraw_delivery(COMMAND_LINE, site.bring(odd_unit()), "Wrong plant")
    assert not checks(site, "delivery_in_doubt")
    assert site.api("verifier", "get", "delivery-questions", {"is_open": True}).json()["count"] == 0


def test_a_feed_with_only_unknown_marks_loses_nothing_and_is_settled_at_once(site):
    values = {"name": "Station", "channel_ids": [site.channel("flow").pk]}
    logger = add_logger(COMMAND_LINE, site.project, values).logger

    def post(day):
        text = log("time,flow,Status", f"{day},W", "1000,W", day=day)
        return receive_file(logger, "log.csv", text.encode()).delivery

    assert (bool(post(8)), bool(post(9)), bool(post(9))) == (True, True, False)
    assert len(site.values("flow")) == 576
    assert checks(site, "delivery_in_doubt", day=9)
    assert list(damaged_deliveries(site.project)) == []
    assert Notice.objects.filter(subject__contains="question").count() == 1
    assert "Open question" in site.open("operator", "delivery", logger.deliveries.first().pk).text

    settle(site, answer="good")
    post(10)

    assert site.values("flow")[576:] == [8, 1000, 9, 1000, 10, 1000]
    assert not open_questions(site.project)


def test_a_question_may_ask_only_for_a_persons_word(site):
    message = message_template("test.odd_clock", "The clock looks odd.")()
    with changing(COMMAND_LINE, site.project) as change:
        question = Question("confirm", "clock", message, (site.channel("flow").pk,))
        store_questions(change, Delivery.objects.get(), [question])
    assert "The clock looks odd." in checks(site, "delivery_in_doubt", day=1)[0].message
    settle(site)
    assert not checks(site, "delivery_in_doubt", day=1)


def test_the_page_imports_nothing_until_its_questions_are_answered(site, run_jobs):
    text = log("time,flow [furlongs],Status", "20,Good", "21,Q7", "22,Comm Failure")
    pk = site.upload(text).partition("/")[2]
    page = site.open("operator", "upload", pk).text
    assert all(word in page for word in ("Q7", "Comm Failure", "Unit needed"))
    fields = {"time_zone": "UTC", "stamps": "start", "column_0": site.channel("flow").pk}
    fields |= {"despite_doubts": "on", "save_as": "Station"}

    assert "“furlongs”" in site.post("operator", "upload", pk, **fields).text
    assert "“Q7” is unknown" in site.post("operator", "upload", pk, **fields, unit_0="Nm3/h").text
    site.post("operator", "upload", pk, **fields, unit_0="Nm3/h", **{"mark:q7": "good"})
    run_jobs()
    site.bring(text.replace("01-08", "01-09"))

    assert site.values("flow")[576:] == [20, 21, 20, 21]
    assert not DeliveryQuestion.objects.exists()


def test_the_api_lists_the_marks_and_takes_other_choices(site, run_jobs):
    route = site.upload(log("time,flow,Quality", "20,0", "21,0"))
    found = site.api("operator", "post", f"{route}/preview").json()
    assert found["marks"] == [
        {"key": "quality=0", "mark": "Quality=0", "counts_as": "bad", "values": 2}
    ]
    assert "Quality=0" in site.open("operator", "upload", route.partition("/")[2]).text
    assert "every value" in site.api("operator", "post", f"{route}/start-import").text
    assert "marks" in site.api("operator", "post", f"{route}/preview", {"marks": {"0": 1}}).json()

    chosen = {"marks": {"0": "good"}, "units": {"flow": "Nm3/min"}}
    site.api("operator", "post", f"{route}/start-import", chosen)
    run_jobs()

    assert site.values("flow")[576:] == [1200, 1260]


def test_the_api_may_leave_a_question_open(site, run_jobs):
    route = site.upload(odd_unit())
    (question,) = site.api("operator", "post", f"{route}/preview").json()["questions"]
    assert (question["kind"], question["subject"]) == ("unit", "flow [furlongs]")
    site.api("operator", "post", f"{route}/start-import", {"despite_doubts": True})
    run_jobs()
    assert open_questions(site.project).count() == 1


def test_flags_answer_for_a_command(site, tmp_path):
    text = log("time,flow [furlongs],Status", "20,W", "21,W")
    import_file(site, tmp_path, text, "--unit", "flow=Nm3/min", "--mark", "W=good")
    assert site.values("flow")[576:] == [1200, 1260]
    with pytest.raises(CommandError, match="W=good"):
        import_file(site, tmp_path, text, "--mark", "W=fine")


def test_a_given_unit_does_not_outlast_a_change_in_the_unit_column(site):
    site.bring(log("time,flow,Unit", "20,cu/h", "21,cu/h"))
    settle(site, answer="Nm3/min")
    site.bring(log("time,flow,Unit", "700,Nm3/h", "701,Nm3/h", day=9))
    assert site.values("flow")[576:] == [1200, 1260, 700, 701]


def test_loading_a_folder_again_keeps_what_was_settled(site, tmp_path):
    folder = tmp_path / "flare"
    (folder / "logger.csv").write_text(odd_unit())
    load_folder(COMMAND_LINE, folder)
    settle(site, answer="Nm3/min")

    _, [(_, delivery, _)] = load_folder(COMMAND_LINE, folder)

    assert delivery is None
    assert FileMapping.objects.get().columns["flow [furlongs]"]["unit"] == "Nm3/min"


def test_estimated_values_count_with_that_origin_and_a_warning(site):
    site.bring(log(MARKED, "1000,Good,40,900", "1001,Estimated,40,900", "1002,Good,40,900"))
    calculation = calculate_days(site.project, date(2024, 1, 8), date(2024, 1, 8))

    assert site.values("flow")[576:] == [1000, 1001, 1002]
    (check,) = checks(site, "estimated_readings")
    assert check.severity == "warning"
    assert "from 00:15 to 00:30" in check.message
    steps = trace(calculation, "MM[flare]", "2024-01-08").steps
    assert [step.origin for step in steps[:4]] == ["measured", "estimated", "measured", "missing"]

    run = calculate_period(COMMAND_LINE, site.period(6, 8))
    for span, says_so in (("", True), ("2024-01-08", True), ("2024-01-06", False)):
        page = site.open("verifier", "run-trace", run.pk, figure="MM[flare]", span=span)
        assert ("marks as estimated" in page.text) == says_so

    measured = log("time,flow", "1000", "999")
    site.bring(measured, on_conflict="replace", reason="Read from the meter")
    assert not checks(site, "estimated_readings")


def test_a_pack_replays_to_the_same_checks(site, tmp_path):
    site.bring(log("time,flow [furlongs],Status,ch4,flame", *["20,Estimated,40,900"] * 2))
    days, pack = ("--from", "2024-01-08", "--to", "2024-01-08"), tmp_path / "pack.zip"
    calculated = json.loads(command("calculate", site.project.slug, *days, "--json")[0])
    command("export", site.project.slug, *days, "-o", pack)
    settle(site, answer="Nm3/min")

    replayed = json.loads(command("replay", pack, "--json")[0])

    assert replayed["checks"] == calculated["checks"]
    assert {"delivery_in_doubt", "estimated_readings"} <= {c["code"] for c in replayed["checks"]}
    assert replayed["claimable"] == 0


class TestBorrowedTimeZone:
    OTHER = log("time,A1,C3", "7,1", "8,2", day=9)

    @pytest.fixture(autouse=True)
    def station_in_tokyo(self, site, run_jobs):
        route = site.upload(log("time,A1,B2", "5,40", "6,41"))
        chosen = {"columns": {"A1": "flow", "B2": "ch4"}, "time_zone": "Asia/Tokyo"}
        site.api("operator", "post", f"{route}/start-import", chosen | {"save_as": "Station"})
        run_jobs()

    def test_the_page_asks(self, site, run_jobs):
        route = site.upload(self.OTHER, "other.csv")
        assert "Asia/Tokyo" in site.api("operator", "post", f"{route}/start-import").text
        site.api("operator", "post", f"{route}/start-import", {"time_zone": "UTC"})
        run_jobs()
        assert Delivery.objects.first().start == datetime(2024, 1, 9, tzinfo=UTC)
        assert FileMapping.objects.get(name="Station").options["time_zone"] == "Asia/Tokyo"

    def test_a_command_stores_the_question_and_the_answer_moves_the_readings(self, site):
        site.bring(self.OTHER)
        settle(site, answer="UTC+1")
        assert Delivery.objects.first().start == datetime(2024, 1, 8, 23, tzinfo=UTC)
        delivery = site.bring(self.OTHER.replace("01-09", "01-10"))
        assert delivery.start == datetime(2024, 1, 9, 23, tzinfo=UTC)
        assert not open_questions(site.project)

    def test_nothing_is_asked_where_the_zone_is_known(self, site, tmp_path):
        site.bring(log("time,A1,B2", "5,40", "6,41", day=12))
        site.bring("time,A1,C3\n2024-01-13T00:00Z,1,1\n2024-01-13T00:15Z,2,2\n")
        import_file(site, tmp_path, self.OTHER, "--mapping", "Station")
        assert (Delivery.objects.count(), DeliveryQuestion.objects.count()) == (5, 0)


def test_the_explorer_and_its_download_tell_estimated_readings(site):
    site.bring(log(MARKED, "1000,Good,40,900", "1001,Estimated,40,900", "1002,Good,40,900"))
    asked = {
        "channel": site.channel("flow").pk,
        "first_day": "2024-01-08",
        "last_day": "2024-01-08",
    }
    page = site.open("verifier", "explorer", **asked).text
    assert "One of these readings is estimated" in page and "diamond-open" in page
    header, *rows = (
        site.open("verifier", "explorer-export", **asked).getvalue().decode().splitlines()
    )
    assert header.endswith("Estimated")
    assert [row.rpartition(",")[2] for row in rows] == ["", "flow", ""]

    site.bring(log("time,flow", "1000", "999"), on_conflict="replace", reason="Read from the meter")
    assert "is estimated" not in site.open("verifier", "explorer", **asked).text
