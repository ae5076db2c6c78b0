"""What the report prints of the calculation, tested without making a PDF."""

import html
import math
import re
from datetime import date

import msgspec
import numpy as np
import pytest

from calculations.engine.calculation import calculate
from calculations.services.runs import unstored_run
from monitoring.folders.loading import load_folder
from projects import methodologies
from projects.services.access import COMMAND_LINE
from reports.pdf.sections import notes_that_apply, parameter_rows
from reports.pdf.working.whole import Working
from tests.engine.cases import CASES, ROOT, load_case
from tests.engine.plants import LngPlant, Mine, SmallPlant, but, days

QUANTITY = re.compile(r'<span class="quantity">(−?[\d,.]+) ?([^<]*)</span>')
CALCULATOR = {"mean": lambda *each: sum(each) / len(each), "sqrt": math.sqrt}


def plain(markup):
    spaced = markup.replace("<sub>", "_").replace("</div><div>", "; ")
    return html.unescape(re.sub("<[^>]+>", "", spaced))


def text_of(line):
    text = " = ".join(map(plain, [line.symbol, *line.steps]))
    return " because ".join([text, *map(plain, line.reasons)])


def lines_of(working, symbol):
    own = (each for each in working.equations if each.declared.symbol == symbol)
    return [(line.place, text_of(line)) for each in own for line in each.worked]


def columns_of(tables):
    """By heading and symbol, each as its cells by the row's label."""
    return {
        (plain(column.group), plain(column.symbol)): {
            " ".join(row.labels): cell for row, cell in zip(table.rows, column.cells, strict=True)
        }
        for table in tables
        for column in table.columns
    }


def keyed_in(step):
    """What a calculator gives for a printed step. It knows the per cent key, and no unit."""
    text = QUANTITY.sub(lambda found: f"({found[1]}{'/100' * (found[2] == '%')})", step)
    for sign, key in {",": "", ";": ",", "×": "*", "÷": "/", "−": "-", "√": "sqrt"}.items():
        text = text.replace(sign, key)
    return eval(text, CALCULATOR)


@pytest.mark.parametrize("version", ["1", "2"])
@pytest.mark.parametrize("name", [name for name in CASES if name != "mine-uncertainty"])
def test_every_equation_of_a_case_is_worked_and_a_calculator_agrees(name, version):
    inputs, readings, _ = load_case(name)
    key = methodologies.parse(inputs.methodology_text).key
    if version not in [each.version for each in methodologies.versions(key)]:
        pytest.skip("The methodology has no such version.")
    inputs = msgspec.structs.replace(inputs, methodology_text=methodologies.get(key, version).text)
    working = Working(calculate(inputs, readings))

    assert all(each.worked or each.is_by_interval for each in working.equations)
    by_interval = [line for each in working.intervals for line in each.lines]
    assert bool(by_interval) == any(each.is_by_interval for each in working.equations)
    for line in [*by_interval, *(line for each in working.equations for line in each.worked)]:
        assert not re.search("not given|missing|otherwise| if |nan|–", text_of(line))
        worked, printed = keyed_in(line.steps[0]), keyed_in(line.steps[-1])
        assert worked == pytest.approx(printed, rel=2e-5), text_of(line)
    for each in working.equations:
        assert each.is_by_interval or "otherwise" not in each.formula


def test_the_equations_come_in_the_order_of_the_source():
    working = Working(calculate(*load_case("mine-plant")[:2]))
    numbers = dict.fromkeys(each.number for each in working.equations if each.number)
    assert " ".join(numbers) == "1 2 3 4 5 6 6a 7 7a 9 9a 10 14 14a 18 24 25 26 27 28 31"


def test_a_branch_that_did_not_apply_is_not_printed():
    mine = Mine().parameter("PC_NMHC", 0.6, "%", days=days(1))
    working = Working(mine.calculation())
    assert lines_of(working, "r") == [("", "r = 0 because PC_NMHC (0.6 %) ≤ PC_NMHC,limit (1 %)")]
    # 24,000 Nm3 × 40 % × 0.717 kg/Nm3 × 99.5 % is 6.848784 t.
    ((_, burnt),) = lines_of(working, "PE_MD")
    assert "(6.848784 t CH₄ + 0 t CH₄ + 0 t CH₄) × 2.75 t CO₂/t CH₄ = 18.83416" in burnt
    assert "MD_HEAT" in [plain(term.symbol) for term in working.void_terms]
    assert "MD_HEAT" not in [each.declared.symbol for each in working.equations]


def test_a_default_of_a_branch_that_did_not_apply_is_no_parameter_of_the_report():
    calculation = LngPlant().parameter("w_C", 0.86, "t/t", asset="trucks").calculation()
    rows = parameter_rows(calculation, {}, Working(calculation).branches.used)
    symbols = {row.declared.symbol for row in rows}
    assert "w_C" in symbols and not symbols & {"NCV", "EF_CO2"}


def test_a_note_on_equipment_that_the_plant_lacks_is_left_out():
    def titles(plant):
        calculation = plant.calculation()
        return [
            note.title for note in notes_that_apply(calculation, Working(calculation).discussed)
        ]

    assert titles(Mine()) == titles(Mine(version="1")) == ["Flare bands"]
    orifice = Mine(version="1").line_flow()
    orifice.channel("flow", "orifice_flow", "Nm3/h", "rate", 1000, asset="flare")
    orifice.parameter("p_design", 1013, "mbar").parameter("T_design", 273.15, "K")
    assert "Orifice meters" in titles(orifice.parameter("rho_design", 1, "kg/Nm3"))
    assert "Other gases in the carbon feed" not in titles(LngPlant())


def test_a_month_is_split_where_a_parameter_changes():
    plant = LngPlant(days=10)
    plant.parameter("EF_EL", 1, "t/MWh", asset="grid", days=days(1, 4))
    plant.parameter("EF_EL", 0.5, "t/MWh", asset="grid", days=days(5))
    working = Working(plant.calculation())
    assert columns_of(working.monitored)["grid", "EC"] == {
        "1 Jan – 4 Jan 2024": "720",
        "5 Jan – 10 Jan 2024": "1,080",
        "Whole period": "1,800",
    }
    # The mean factor would give the period's figure too, but it is no value that was entered.
    assert lines_of(working, "PE_electricity") == [
        ("grid, 1 Jan – 4 Jan 2024", "PE_EC,i = 720 MWh × 1 t CO₂/MWh × (1 + 20 %) = 864 t CO₂e")
    ]


def test_the_hours_and_the_methane_of_each_flame_band():
    flame = np.repeat([900, 850, 500, 499, np.nan, 20], [40, 8, 12, 4, 8, 24])
    mine = Mine().flame(flame).flow(but(1000, slice(72, 96), 0))
    (bands,) = Working(mine.calculation()).bands
    found = {key: cells["Jan 2024"] for key, cells in columns_of([bands.table]).items()}
    hot = "T_Flame > 850 °C; η_flare = 99.5 %"
    warm = "T_Flame ≤ 850 °C; T_Flame ≥ 500 °C; η_flare = 90 %"
    cold = "T_Flame < 500 °C; η_flare = 0 %"
    # An hour of gas holds 1,000 Nm3 × 40 % × 0.717 kg/Nm3, or 0.2868 t of methane.
    assert found == {
        (hot, "Time"): "10",
        (hot, "MM"): "2.868",
        (warm, "Time"): "5",
        (warm, "MM"): "1.434",
        (cold, "Time"): "1",
        (cold, "MM"): "0.2868",
        ("No reading", "Time"): "2",
        ("No reading", "MM"): "0.5736",
        ("MM = 0", "Time"): "6",
    }


def test_a_corrected_sum_is_also_given_as_measured():
    mine = Mine().flow(1000, meter="FT").meter("FT", ("2022-06-01", 0), ("2024-02-01", 0))
    columns = columns_of(Working(mine.calculation()).monitored)
    assert columns["flare", "Q_N"] == {"Jan 2024": "23,520", "As measured": "24,000"}


def test_a_gauge_pressure_is_named_and_worked_as_one():
    working = Working(Mine().line_flow(pressure=50, of_pressure={"gauge": True}).calculation())
    (interval,) = working.intervals
    assert "Gas pressure, gauge" in [reading.label for reading in interval.readings]
    assert "250 m³ × ((50 mbar + 1,013 mbar) ÷ 1,013 mbar)" in text_of(interval.lines[0])


def test_a_plant_with_no_readings_shows_dashes_and_no_interval():
    working = Working(Mine().flow(np.full(96, np.nan)).calculation())
    assert columns_of(working.monitored)["flare", "Q_N"] == {"Jan 2024": "–"}
    assert working.intervals == []


def test_a_facility_that_is_modelled_by_its_processes_shows_them():
    plant = SmallPlant("emep-1b1b-2009", options={"tier": 3}, last_day=date(2024, 12, 31))
    plant.asset("all", "coke_ovens").asset("works", "facility")
    plant.asset("doors", "process", facility="works")
    for asset, kilotonnes in {"all": 5000, "works": 2000, "doors": 2600}.items():
        plant.channel(asset, "activity", "kt", "amount", [kilotonnes], 366 * 24 * 60, asset=asset)
    plant.parameter("EF_process", 10, "g/Mg", asset="doors", pollutant="NMVOC")
    working = Working(plant.calculation())
    assert lines_of(working, "E_process") == [
        ("doors, NMVOC, 2024", "E_process = 2,600,000 Mg × 10 g/Mg ÷ 1,000,000 = 26 t")
    ]
    assert columns_of(working.calculated)["", "E_coke"] == {"NMVOC 2024": "77"}  # 26 + 3 × 17


def test_a_true_up_is_worked_and_added_to_the_months(db):
    project, _ = load_folder(COMMAND_LINE, ROOT / "tests" / "slips" / "cap-split")
    working = Working(unstored_run(project, date(2024, 7, 1), date(2024, 12, 31))[1])
    lines = {each.declared.symbol: each.worked for each in working.equations}
    (true_up,), (baseline,), (reductions,) = lines["BE_true_up"], lines["BE"], lines["ER"]
    assert keyed_in(true_up.steps[-1]) < -20_000
    assert baseline.steps[0].endswith(f" + ({true_up.steps[-1]})")
    for line in (true_up, baseline, reductions):
        assert line.place == ""
        assert keyed_in(line.steps[0]) == pytest.approx(keyed_in(line.steps[-1]), rel=1e-5)
    assert ("", "BE_earlier") in columns_of(working.calculated)
