"""A methodology that builds on other files, and the one text that comes of it."""

import re
import tomllib

import pytest

from projects import methodologies
from projects.methodologies import MethodologyError, catalogue
from tests.instance import ROOT

GUIDE = (ROOT / "docs" / "writing-a-methodology.md").read_text()
BLOCKS = re.findall(r"(?s)```toml\n(.*?)```", GUIDE)
SOLAR = BLOCKS[0]
HEAD = """
format = 1
key = "own"
version = "1"
title = "Own"
edition = "A test"
source = "A test"
interval = "15 min"
"""


@pytest.fixture
def load(tmp_path):
    """Loads a text under a name, beside solar.toml and any parts given."""

    def load(text, name="solar.v2", **parts):
        (tmp_path / "parts").mkdir(exist_ok=True)
        (tmp_path / "solar.toml").write_text(SOLAR)
        for key, part in parts.items():
            (tmp_path / "parts" / f"{key}.toml").write_text(part)
        (tmp_path / f"{name}.toml").write_text(text)
        return catalogue.load(tmp_path / f"{name}.toml")

    return load


def later(text):
    return f'based_on = "solar"\nversion = "2"\n{text}'


def test_the_guides_later_version_changes_single_keys_and_stands_alone(load):
    (text,) = [block for block in BLOCKS if block.startswith("based_on")]
    methodology = load(text)
    factor = methodology.parameters["EF_grid"]
    assert (factor.unit, factor.usual) == ("t CO2/MWh", (0.1, 1.4))
    assert "based_on" not in methodology.text
    assert methodologies.parse(methodology.text).equations == methodology.equations


def test_the_guides_balance_loads(load):
    (text,) = [block for block in BLOCKS if "[balances." in block]
    assert load(later(text)).balances["sunshine"].at_most == 25


def test_lists_are_replaced_or_extended_and_entries_left_out(load):
    assert load(later('results = ["ER"]')).results == ("ER",)
    part = '[parts.more]\ntitle = "More"\n[extend]\nresults = ["GEN"]'
    assert load(later('results = ["ER"]\ninclude = ["more"]'), more=part).results == ("ER", "GEN")
    assert load(later('[leave_out]\ninputs.power = ["minimum"]')).inputs["power"].minimum is None


def test_a_check_is_changed_by_its_code_and_label(load):
    text = """based_on = "acm0008-ji0077"\nkey = "own"\nversion = "1"
        leave_out.checks = ["cold_flare"]
        [[checks]]
        code = "output_without_gas"
        severity = "blocking"
        [[checks]]
        code = "efficiency_out_of_band"
        label = "Boiler efficiency outside its band"
        per = "year"
    """
    found = [(each.code, each.severity, each.per) for each in load(text, "own").checks]
    assert found == [
        ("lab_analysis_missing", "warning", "month"),
        *[("output_without_gas", "blocking", "interval")] * 2,
        ("efficiency_out_of_band", "warning", "month"),
        ("efficiency_out_of_band", "warning", "year"),
    ]


def test_what_changed_is_not_inherited(load):
    assert load('based_on = "am0115.v2"\nkey = "own"\nversion = "1"', "own").changes == ()


def test_a_file_that_only_adds_parts_keeps_its_text_word_for_word():
    names = ("am0115", "parts/tool03-fuel", "parts/tool05-electricity")
    texts = [(catalogue.BUNDLED / f"{name}.toml").read_text() for name in names]
    assert methodologies.get("am0115", "1").text == "\n".join(texts)


def test_a_file_may_change_a_part_that_it_includes(load):
    text = f'include = ["tool05-electricity"]\n{SOLAR}\n[parameters.EF_EL]\ndefault = 0.9'
    assert load(text, "solar").parameters["EF_EL"].default == 0.9


def test_the_mines_parts_alone_make_the_whole_mine(load):
    mine = methodologies.get("acm0008-ji0077", "2")
    own = load(f'{HEAD}include = ["ji0077-flare", "ji0077-plant"]', "own")
    for table in ("asset_kinds", "inputs", "parameters", "equations", "duties", "balances"):
        assert getattr(own, table) == getattr(mine, table), table
    assert (set(own.checks), set(own.notes)) == (set(mine.checks), set(mine.notes))


def test_the_mine_takes_another_flare(load):
    flare = """
        [parts.open-flare]
        title = "An open flare"
        [asset_kinds.flare]
        label = "Flare"
        groups = ["gas_stream"]
        [equations.MD_flare]
        label = "Methane destroyed"
        unit = "t CH4"
        per = "interval"
        assets = ["flare"]
        formula = "MM * 0.5"
    """
    own = load(f'{HEAD}include = ["open-flare", "ji0077-plant"]', "own", **{"open-flare": flare})
    assert "flame_temperature" not in own.inputs and "flare" in own.kinds_of("MM")


def test_the_gas_flows_serve_other_kinds_of_asset(load):
    text = f"""{HEAD}results = ["MM"]\ninclude = ["mine-gas-flow"]
        [asset_kinds.shaft]
        label = "Shaft"
        groups = ["gas_stream"]"""
    own = load(text, "own")
    assert own.kinds_of("Qn") == own.kinds_of("pressure") == own.kinds_of("p_design") == ("shaft",)


def test_another_edition_shares_the_inventorys_equations(load):
    text = f"""{HEAD.replace("15 min", "1 year")}include = ["emep-1b1b-method"]
        [take.emep-1b1b-2009]
        pollutants = ["TSP"]
        tables = ["tier_1", "coke_ovens", "smokeless_fuel"]
        [tables.tier_1.rows]
        TSP = [347, 75, 1666]"""
    own = load(text, "own")
    assert own.equations == methodologies.get("emep-1b1b-2009", "1").equations
    assert own.tables["tier_1"].cell("TSP", "value") == 347


@pytest.mark.parametrize("key", ["acm0008-ji0077", "am0115", "emep-1b1b-2009"])
def test_a_bundled_version_2_is_plain_toml_and_says_what_changed(key):
    assert len(tomllib.loads(methodologies.get(key, "2").text)["changes"]) > 1


BALANCE = """[balances.b]\ncode = "b"\nlabel = "B"\namount = "power"\nbasis = "power"\n"""


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('based_on = "solr"', "based_on: Unknown methodology file “solr”. Did you mean “solar”"),
        ('based_on = "solar.v2"', "in a circle: solar.v2.toml → solar.v2.toml"),
        ('based_on = "solar"', "“version” is missing"),
        (later('include = ["tool3-fuel"]'), "include: Unknown part “tool3-fuel”. Did you mean"),
        (later('include = "tool03-fuel"'), "include: Write a list of names"),
        (later('take = ["am0115"]'), "Write take as a table"),
        (later('take.am0115.inputs = ["lgn"]'), "take.am0115.inputs: Unknown entry “lgn”"),
        (later("leave_out.inputs = 3"), "leave_out.inputs: Write true for all of it"),
        (later('extend.title = ["More"]'), "extend.title: Only a list can be extended"),
        (later('asset_kinds.array.groups = ["x"]'), "array: Unknown asset group “x”"),
        (later("asset_groups.x.inputs = []"), "x: Give at least one asset kind groups"),
        (later("asset_groups.x.input = []"), "asset_groups: .*unknown field `input`"),
        (later("[inputs"), "solar.v2.toml: The file is not valid TOML"),
        (later("parameters.EF_grid.usual = [2, 1]"), "EF_grid: Write usual as"),
        (later("parameters.EF_grid.fixed = true"), "EF_grid: fixed .* need a default"),
        (later('parameters.EF_grid.not_above = "EF"'), "not_above: Unknown parameter “EF”"),
        (later('parameters.EF_grid.usual_by = "fuel"'), "usual_by: Unknown option “fuel”"),
        (later(f'{BALANCE}unit = "t"\nat_most = 1\nmessage = ""'), "balances.b: Wrong dimensions"),
        (later(f'{BALANCE}unit = "%"\nmessage = ""'), "Give at_least, at_most or both"),
        (later(f'{BALANCE}unit = "%"\nmessage = "{{day}}"'), "balances.b: Unknown field “day”"),
        (later(f'{BALANCE}unit = "%"\nmessage = ""\nworth = ["ER"]'), "ER must be an amount with"),
        (later('year_to_date.starts_with = "power"'), "starts_with: Unknown site input"),
        (later('equations.ER.true_up = "GEN"'), "GEN must be a yearly amount"),
    ],
)
def test_a_fault_names_its_place_and_its_cure(load, text, fault):
    with pytest.raises(MethodologyError, match=fault):
        load(text)
