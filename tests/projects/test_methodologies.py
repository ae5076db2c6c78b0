import json
import re
from datetime import date

import pytest
from django.core.management.base import CommandError
from django.utils.html import strip_tags

from calculations.services.pinning import calculate_days
from monitoring.folders.loading import load_folder
from monitoring.models.channels import Channel
from monitoring.services.imports import import_content
from monitoring.services.mappings import read_with_mapping
from projects import methodologies
from projects.methodologies import units
from projects.methodologies.line_breaks import in_lines
from projects.methodologies.reference import reference_page
from projects.methodologies.typeset import math
from projects.services.access import COMMAND_LINE
from projects.services.parameters import save_parameter
from tests.fixtures.people import client_for, make_project, staff
from tests.fixtures.site import command
from tests.instance import ROOT

GUIDE = (ROOT / "docs" / "writing-a-methodology.md").read_text()
EXAMPLE, FOLDER_TOML = re.findall(r"(?s)```toml\n(.*?)```", GUIDE)[:2]
BUNDLED = ("acm0008-ji0077", "am0115", "emep-1b1b-2009")


def test_the_guides_example_loads_from_a_configured_folder_and_gives_its_answer(
    db, tmp_path, monkeypatch
):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "solar.toml").write_text(EXAMPLE)
    monkeypatch.setenv("MRV_METHODOLOGY_DIR", str(tmp_path / "own"))
    (tmp_path / "project.toml").write_text(FOLDER_TOML)
    (tmp_path / "power.csv").write_text(re.search(r"(?s)```csv\n(.*?)```", GUIDE)[1])
    assert "no faults" in command("methodology", "check", tmp_path / "own" / "solar.toml")[0]
    command("load", tmp_path)
    days = ("--from", "2024-01-01", "--to", "2024-02-29")
    assert json.loads(command("calculate", "roof", *days, "--json")[0])["claimable"] == 72
    command("export", "roof", *days, "-o", tmp_path / "pack.zip")
    assert "Claimable: 72" in command("replay", tmp_path / "pack.zip")[0]


@pytest.mark.parametrize(
    ("new", "fault"),
    [
        ("GEN + EF_grid", "ER: .*energy"),
        ("GEN * EF_gird", "ER: Unknown symbol “EF_gird”. Did you mean “EF_grid”"),
        ("ER * 1", "cycle: ER → ER"),
        ("__import__('os')", "ER: Unknown function"),
        ("GEN.real * EF_grid", "not allowed"),
    ],
)
def test_a_faulty_formula_is_refused_by_name(tmp_path, new, fault):
    (file := tmp_path / "solar.toml").write_text(EXAMPLE.replace("GEN * EF_grid", new))
    with pytest.raises(CommandError, match=fault):
        command("methodology", "check", file)


def test_every_value_of_the_wrong_kind_is_named_with_its_entry_and_its_cure(tmp_path):
    text = f'{EXAMPLE}\n[options.tracking]\ntype = "CHOICE"\nlabel = 7\n'
    (file := tmp_path / "solar.toml").write_text(text)
    with pytest.raises(CommandError) as refusal:
        command("methodology", "check", file)
    message = str(refusal.value)
    assert 'options.tracking.type: "CHOICE" does not fit. Write "asset" or "boolean" or' in message
    assert "options.tracking.label: 7 does not fit. Write text in quotes." in message


@pytest.mark.parametrize("key", BUNDLED)
def test_the_reference_page_is_up_to_date(key):
    page = ROOT / "docs" / "methodologies" / f"{key}.md"
    assert page.read_text() == reference_page(methodologies.get(key)), "Run `make reference`."


@pytest.mark.parametrize(
    ("unit", "target", "factor"), [("kt", "t", 1000), ("Mg", "t", 1), ("Gcal", "MWh", 1.163)]
)
def test_units_mean_what_the_field_means(unit, target, factor):
    assert units.convert(1.0, unit, target) == factor
    assert not units.compatible("Nm3", "m3")


def test_the_tools_give_published_figures(db):
    project, _ = load_folder(COMMAND_LINE, ROOT / "tests" / "cases" / "lng-case-1")
    grid = Channel.objects.get(key="grid").asset
    for symbol, value, unit in (("EF_EL", 0.5552, "t/MWh"), ("TDL", 3, "%")):
        save_parameter(
            COMMAND_LINE,
            project,
            {
                "symbol": symbol,
                "value": value,
                "unit": unit,
                "asset": grid,
                "first_day": date(2017, 1, 1),
            },
        )
    content = b"time,diesel,grid\n2017-01,1200,3792\n"
    table, choices, _ = read_with_mapping(project, "x.csv", content, mappings=[])
    import_content(COMMAND_LINE, project, "x.csv", content, table, choices)
    total = calculate_days(project, date(2017, 1, 1), date(2017, 1, 31)).results.total
    assert (total["PE_FC"], total["PE_EC"]) == pytest.approx((3886.608, 2168.478), abs=5e-4)


def test_a_methodology_file_that_has_gone_is_named_and_hides_no_other_project(site):
    staff(make_project("roof", "solar"))
    client = client_for(site.team.plant_manager)
    assert "MRV_METHODOLOGY_DIR" in client.get("/p/roof/").text
    portfolio = client.get("/").text
    assert "The methodology of Roof cannot be loaded" in portfolio and "Flare site" in portfolio


def test_a_long_formula_breaks_before_its_signs_and_keeps_every_term():
    terms = [f"<mtext>{n}0,000 t</mtext>" for n in range(1, 7)]
    lines = in_lines(math("<mi>E</mi>", "<mo>+</mo>".join(terms)), 35)
    assert [strip_tags(line) for line in lines] == [
        "E=10,000 t+20,000 t+30,000 t",
        "+40,000 t+50,000 t+60,000 t",
    ]
