"""The duties, events and checks that a report prints."""

from datetime import UTC, date, datetime
from types import SimpleNamespace

import msgspec
import pytest

from calculations.engine.results import Check
from calculations.services.check_items import check_items
from monitoring.services.duties import duty_named, record_duty, schedule_duty
from monitoring.services.journal import add_entry
from reports.dossier import Dossier
from reports.pdf.checks import printed_checks, with_names, without_instructions
from reports.pdf.duties import duty_rows
from reports.pdf.report import report_context


def inspect(site, day, note="All in order"):
    duty = duty_named(site.project, "inspection")
    record_duty(site.team.operator, site.project, duty, {"day": day, "note": note})


def write(site, kind, title):
    values = {"kind": kind, "title": title, "at": datetime(2024, 1, 2, 8, tzinfo=UTC)}
    return add_entry(site.team.operator, site.project, values)


def test_duties_and_events_are_printed_as_they_stood_at_the_signing(site):
    for day in (date(2023, 12, 26), date(2024, 1, 5), date(2024, 1, 7)):
        inspect(site, day)
    write(site, "inspection", "Walked the line")
    write(site, "event", "A storm")
    report = site.report(1, 6, signatures=1)
    inspect(site, date(2024, 1, 2), "Written after signing")
    write(site, "event", "Written after signing")
    duty = duty_named(site.project, "inspection")
    schedule_duty(site.team.project_manager, site.project, duty, {"days": 30})

    context = report_context(Dossier.of_report(report))
    rows = {row.label: row for row in context["duties"]}
    weekly = rows["Weekly inspection"]
    assert weekly.occasions == [([date(2024, 1, 5)], "All in order", "Operator", "")]
    assert (weekly.interval, weekly.days_overdue) == ("7 days", (3,))  # due on 2 January
    assert rows["Inspections written in the journal"].occasions[0].note == "Walked the line"
    assert [entry.title for entry in context["events"]] == ["A storm"]
    thermocouple = rows["Change the flare's thermocouple: flare"]
    assert (thermocouple.times_done, thermocouple.days_overdue) == (0, ())


def test_a_duty_that_is_still_open_at_the_end_of_the_period_is_overdue(site):
    inspect(site, date(2023, 12, 27))
    rows = {row.label: row for row in duty_rows(Dossier.of_report(site.report(1, 6)))}
    weekly = rows["Weekly inspection"]
    assert (weekly.last_done_before, weekly.days_overdue) == (date(2023, 12, 27), (3,))


def test_a_check_that_was_stored_as_text_is_worded_like_a_new_one(site):
    dossier = Dossier.of_report(site.report(1, 7))  # the seventh day has no readings
    (gap,) = [each for each in printed_checks(dossier) if each.item.check.code == "data_gap"]
    old_text = "Values of ch4, flow and flame are missing on 7 Jan 2024. Add the readings."
    stored = msgspec.structs.replace(gap.item.check, what=None, message=old_text)
    (item,) = [each for each in check_items(dossier.run) if each.check.key == stored.key]
    first_release = SimpleNamespace(
        run=dossier.run,
        calculation=dossier.calculation,
        check_items=[item._replace(check=stored, what=old_text)],
    )
    (printed,) = printed_checks(first_release)
    assert printed.what == gap.what
    assert "Methane share" in printed.what and "ch4" not in printed.what


@pytest.mark.parametrize(
    ("kept", "advice"),
    [
        ("For Pb in 2011, the reports imply 1.1 g/Mg, outside the limits.", "Explain why."),
        ("Values of x are missing. Nothing can be claimed without them.", "Add the readings."),
        ("It read 50 mbar.", "If it is a gauge pressure, mark the channel as one."),
        ("No meter is recorded for x.", "Assign a meter, or state the other source."),
        ("The ratio is 80 %.", "Forgo the period, or record the Board's approval."),
    ],
)
def test_instructions_to_the_plant_are_left_out(kept, advice):
    assert without_instructions(f"{kept} {advice}") == kept


def test_keys_in_stored_text_become_names_but_plain_words_stay():
    check = Check(code="x", severity="warning", message="", channels=("chp_Q", "coke"))
    names = {("channel", "chp_Q"): "Engine gas flow", ("channel", "coke"): "Coke produced"}
    assert (
        with_names("Values of chp_Q are missing for coke oven gas.", check, names)
        == "Values of Engine gas flow are missing for coke oven gas."
    )
