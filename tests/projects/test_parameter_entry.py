"""A parameter is questioned or refused where it is entered: on the page, by API or in a folder."""

import html
import re

import pytest
from django.core.management.base import CommandError

from projects.models import ParameterValue
from tests.fixtures.site import command, flare_folder

FACTOR = {"symbol": "EF_ELEC", "unit": "t/MWh", "source": "The grid's operator"}


def stored(symbol):
    return list(ParameterValue.objects.filter(symbol=symbol).values_list("value", flat=True))


def test_the_form_shows_the_ranges_and_questions_a_value_until_it_is_confirmed(site):
    page = site.open("project_manager", "parameter-add", symbol="EF_ELEC").text
    assert "Usually 0.1 to 1.4 t CO₂/MWh. It can only be 0 to 2 t CO₂/MWh." in page
    slip = FACTOR | {"value": "0.85", "unit": "kg/MWh"}
    asked = html.unescape(site.post("project_manager", "parameter-add", **slip).text)
    assert "Is the unit wrong, and 0.85 t/MWh meant?" in asked
    code = re.search(r'<input type="checkbox" name="confirmed" value="(\w+)"', asked)[1]
    site.post("project_manager", "parameter-add", **slip | {"value": "8.5"}, confirmed=code)
    assert stored("EF_ELEC") == []
    site.post("project_manager", "parameter-add", **slip, confirmed=code)
    assert stored("EF_ELEC") == [0.85]
    assert "but is usually 0.1 to 1.4" in site.open("verifier", "parameters").text


def test_the_api_refuses_the_impossible_and_questions_the_unusual_once(site):
    def post(**body):
        return site.api("project_manager", "post", "parameters", FACTOR | body, format="json")

    refused = post(symbol="GWP_CH4", value=2100, unit="t/t", confirmed="yes")
    assert refused.status_code == 400
    assert "was 21 t/t meant?" in refused.json()["value"][0]
    assert post(symbol="CEF_ELEC", value=1.063).status_code == 201
    (question,) = post(value=0.05).json()["confirmed"]
    saved = post(value=0.05, confirmed=re.search(r"code (\w+)", question)[1]).json()
    change = {"source": "A hydro grid", "reason": "A better source"}
    route = f"parameters/{saved['id']}"
    assert site.api("project_manager", "patch", route, change, format="json").status_code == 200
    change["value"] = 0.005
    assert site.api("project_manager", "patch", route, change, format="json").status_code == 400
    assert (stored("EF_ELEC"), stored("GWP_CH4")) == ([0.05], [])


def test_a_folder_is_refused_for_the_impossible_and_told_of_the_unusual(db, tmp_path):
    description = flare_folder(tmp_path / "flare", days=1) / "project.toml"
    text = description.read_text()
    description.write_text(text.replace("value = 0.5", "value = 51"))
    with pytest.raises(CommandError, match=r"parameter PC_NMHC.*can only be 0 to 50 %"):
        command("load", description.parent)
    description.write_text(text.replace("value = 0.5", "value = 50"))
    assert "PC_NMHC is 50 %, but is usually 0 to 10 %" in command("load", description.parent)[1]
