"""The forms of a channel and of a file's columns show what a unit means before it is saved."""

from datetime import date

import pytest

from monitoring.models.deliveries import Delivery
from tests.fixtures.site import DAY_T, logger_csv


def of_channel(site, key, **fields):
    route = f"channels/{site.channel(key).pk}/daily-tonnes"
    return site.api("project_manager", "post", route, fields).json()


def of_file(site, text, **fields):
    return site.api("operator", "post", f"{site.upload(text)}/daily-tonnes", fields).json()


def test_a_channels_form_tries_its_last_day_with_what_is_typed(site):
    sound = of_channel(site, "flow")
    assert (sound["day"], sound["checks"]) == ("2024-01-06", [])
    assert sound["tonnes"] == {"flare": pytest.approx(DAY_T)}

    slipped = of_channel(site, "flow", unit="Nm3/min", plausible_high="")
    assert slipped["tonnes"] == {"flare": pytest.approx(60 * DAY_T)}
    assert "plausible range" in slipped["checks"][0]["what"]
    assert site.channel("flow").unit == "Nm3/h"


def test_a_files_last_whole_day_is_tried_before_it_is_imported(site):
    text = logger_csv(date(2024, 2, 1), 2, flow=500) + "2024-02-03 00:00,9,40,900\n"
    found = of_file(site, text)
    assert (found["day"], found["tonnes"]) == ("2024-02-02", {"flare": pytest.approx(DAY_T / 2)})
    assert Delivery.objects.count() == 1


def test_a_few_hours_are_scaled_to_a_day_even_before_the_crediting_period(site):
    two_hours = "\n".join(logger_csv(date(2023, 12, 1)).splitlines()[:9])
    found = of_file(site, two_hours)
    assert (found["hours"], found["tonnes"]) == (2, {"flare": pytest.approx(DAY_T)})


def test_the_panel_names_the_channels_that_the_day_lacks(site):
    route = site.upload("time,flow\n2024-02-01 00:00,5\n2024-02-01 00:15,6\n")
    fields = {"column_0": site.channel("flow").pk, "interval": "15 min", "time_zone": "UTC"}
    panel = site.post("operator", "upload-tonnes", route.partition("/")[2], **fields).text
    assert "no readings of" in panel and "flare flame temperature" in panel


def test_a_unit_that_does_not_fit_is_said_in_the_panel(site):
    fields = {"key": "flow", "input": "normal_flow", "reading": "rate", "unit": "kW"}
    flow = site.channel("flow")
    panel = site.post("project_manager", "channel-tonnes", flow.pk, asset=flow.asset_id, **fields)
    assert (panel.status_code, "kW" in panel.text) == (200, True)
