"""What the reader decides about a file's layout reaches the stored delivery."""

from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from monitoring.models.calibrations import Calibration
from monitoring.models.deliveries import Delivery
from monitoring.models.mappings import FileMapping
from monitoring.services.deliveries import reread
from monitoring.services.mappings import read_with_mapping, save_mapping
from monitoring.services.questions import open_questions
from monitoring.services.store_audit import damaged_deliveries
from projects.services.access import COMMAND_LINE
from tests.fixtures.site import command


@pytest.fixture
def imported(site, tmp_path):
    def run(text, *flags):
        (file := tmp_path / "more.csv").write_text(text)
        _, notes = command("import", site.project.slug, file, *flags)
        return Delivery.objects.latest("pk"), notes

    return run


def first_start(site, delivery):
    start_ms = reread(delivery)[site.channel("flow").pk].start_ms[0]
    return datetime.fromtimestamp(start_ms / 1000, UTC).strftime("%d %H:%M")


def test_a_day_in_each_row_is_stored_and_a_reading_is_found_in_its_cell(site, imported):
    rows = [["Tag", "Date", *range(1, 25)], ["flow", "2024-01-13", *range(701, 725)]]
    delivery, notes = imported("\n".join(",".join(map(str, row)) for row in rows))

    assert "ends its interval" in notes
    assert first_start(site, delivery) == "13 00:00"
    asked = {"channel": site.channel("flow").pk, "start": "2024-01-13T05:00:00Z"}
    found = site.api("verifier", "get", f"deliveries/{delivery.pk}/reading", asked).json()
    assert found["header"] == [[1, ["Tag", "Date", "6"]]]
    assert found["rows"] == [[2, ["flow", "2024-01-13", "706"]]]
    assert not list(damaged_deliveries(site.project))


def zoned(zone, day):
    return f"Time zone: {zone}\n\ntime,flow\n2024-07-{day} 12:00,700\n2024-07-{day} 12:15,701\n"


def test_each_file_is_read_in_the_zone_that_it_states(site):
    assert first_start(site, site.bring(zoned("UTC+1", 13))) == "13 11:00"
    assert first_start(site, site.bring(zoned("UTC+2", 14))) == "14 10:00"


def test_a_zone_that_was_chosen_against_the_file_holds_for_the_next_one(site):
    content = zoned("UTC+1", 13).encode()
    table, choices, _ = read_with_mapping(site.project, "a.csv", content, {"time_zone": "UTC"})
    save_mapping(COMMAND_LINE, site.project, "a.csv", table, choices)

    assert first_start(site, site.bring(zoned("UTC+1", 14))) == "14 12:00"


def test_an_unclear_zone_is_a_question_whose_answer_moves_the_readings(site, imported):
    imported(zoned("CET", 13))
    (question,) = open_questions(site.project)

    answer = {"answer": "UTC+1", "reason": "The logger keeps no summer time"}
    site.api("operator", "post", f"delivery-questions/{question.pk}/settle", answer)

    assert not open_questions(site.project)
    assert first_start(site, Delivery.objects.latest("pk")) == "13 11:00"


def test_a_saved_interval_gives_way_where_the_step_changes(site):
    FileMapping.objects.update(interval="5 min")
    minutes = [*range(0, 100, 5), *range(100, 250, 15)]
    rows = "".join(f"2024-01-13 {n // 60:02}:{n % 60:02},700,40,900\n" for n in minutes)

    _, choices, mapping = read_with_mapping(
        site.project, "log.csv", f"time,flow,ch4,flame\n{rows}".encode()
    )

    assert mapping
    assert choices.interval == ""


def test_a_calibration_sheet_is_refused_with_all_its_bad_rows(site):
    text = "tag,date,error\nFT-9,2024-05-20,0\nFT-1,soon,0\nFT-1,45432,0.4\nFT-8,2024-05-20,0\n"
    file, before = SimpleUploadedFile("records.csv", text.encode()), Calibration.objects.count()

    reply = site.api(
        "administrator", "post", "calibrations/import-file", {"file": file}, format="multipart"
    )

    (message,) = reply.json()["detail"]
    assert all(part in message for part in ("line 2: Unknown", 'Line 3: "soon"', "Line 5: Unknown"))
    assert Calibration.objects.count() == before
