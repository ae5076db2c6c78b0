"""From a stored reading back to its line in the file."""

import io
from datetime import datetime

import openpyxl

from monitoring.models.deliveries import Delivery


def original(site, delivery, key, start):
    asked = {"channel": site.channel(key).pk, "start": start}
    return site.api("verifier", "get", f"deliveries/{delivery.pk}/reading", asked)


def marked(found):
    return dict(found["rows"])[found["line"]]


def test_a_reading_is_shown_as_its_file_spells_it(site):
    delivery = site.bring(
        "Station 4\n\nZeit;ch4;flow [Nm3/min]\n13.01.2024 00:00;40,5;10,5\n13.01.2024 "
        "00:15;41;11,5\n"
    )
    found = original(site, delivery, "flow", "2024-01-13T00:15:00Z").json()
    assert (found["line"], found["value"]) == (5, 690)
    assert marked(found) == ["13.01.2024 00:15", "11,5"]
    assert found["header"][-1] == [3, ["Zeit", "flow [Nm3/min]"]]


def test_in_a_file_with_a_row_for_each_tag(site):
    lines = [
        f"2024-01-13 00:{minute},{tag},{value + n}"
        for n, minute in enumerate(("00", "15", "30"))
        for tag, value in (("flow", 700), ("ch4", 40))
    ]
    delivery = site.bring("\n".join(["time,tag,value", *lines, ""]))
    found = original(site, delivery, "ch4", "2024-01-13T00:15:00Z").json()
    assert (found["line"], marked(found)) == (5, ["2024-01-13 00:15", "ch4", "41"])


def test_in_a_workbook_with_a_sheet_for_each_month(site):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for month, name in ((2, "February"), (3, "March")):
        sheet = book.create_sheet(name)
        sheet.append(["time", "flow"])
        for n in range(3):
            sheet.append([datetime(2024, month, 1, 0, 15 * n), 100 * month + n])
    book.save(content := io.BytesIO())
    found = original(site, site.bring(content.getvalue()), "flow", "2024-03-01T00:15:00Z").json()
    assert (found["sheet"], found["line"], marked(found)[1]) == ("March", 3, "301")


def test_a_reading_that_the_file_does_not_hold(site):
    answer = original(site, Delivery.objects.get(), "flow", "2024-02-01T00:00:00Z")
    assert (answer.status_code, answer.json()["detail"]) == (
        400,
        "This file holds no such reading.",
    )
