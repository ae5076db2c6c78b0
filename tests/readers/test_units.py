"""The unit that a file states, wherever and however it states it."""

import random
from types import SimpleNamespace

import numpy as np
import pytest

from monitoring.column_units import stated_unit, unit_of_column
from monitoring.readers import Interval, read
from monitoring.readers.unit_names import unit_in_name
from projects.methodologies import units

SCF_NM3 = 0.3048**3 * 273.15 / (273.15 + (60 - 32) / 1.8)


def channel(unit, reading="level", gauge=False):
    return SimpleNamespace(key="c", unit=unit, reading=reading, gauge=gauge)


def table_of(header, *rows):
    lines = [f"2024-03-14 {hour:02}:00;{row}" for hour, row in enumerate(rows)]
    return read("\n".join([header, *lines]).encode())


def in_unit(column, unit):
    found = unit_of_column(column, channel(unit))
    assert not found.doubt
    return units.convert(column.values, found.unit, unit).tolist()


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("FLAME_TEMP_DEGF", "degC", -10),
        ("TempDegF", "degC", -10),
        ("Temp_F", "degC", -10),
        ("Flame (F)", "degC", -10),
        ("Температура, град.С", "K", 287.15),
        ("温度(℃)", "K", 287.15),
        ("Flow_M3_h", "m3/min", 14 / 60),
        ("flow_m3_min", "m3/h", 840),
        ("Flow (m³ i.N./min) Engine 1", "Nm3/h", 840),
        ("FT_1000_m3", "m3", 14),
        ("Gas [10³ m³]", "m3", 14_000),
        ("Расход газа, тыс. м3", "m3", 14_000),
        ("Витрата, м3/год", "m3/d", 336),
        ("Gas scf", "Nm3", 14 * SCF_NM3),
        ("flow (scfh)", "Nm3/h", 14 * SCF_NM3),
        ("GAS_SCFM", "Nm3/h", 840 * SCF_NM3),
        ("Gas (MMscfd)", "Nm3/h", 14e6 / 24 * SCF_NM3),
        ("CH4_ppm", "%", 0.0014),
        ("CH4 [Vol.-%]", "1", 0.14),
        ("METHANE_LVL_PCNT", "1", 0.14),
        ("kWh", "MWh", 0.014),
        ("Energy (in kWh)", "MWh", 0.014),
        ("Verbrauch in kWh", "MWh", 0.014),
        ("Engine 1 kWh total", "MWh", 0.014),
        ("activePowerkW", "MW", 0.014),
        ("Power_kW_min", "MW", 0.014),
        ("Енергія, кВт·год", "MWh", 0.014),
        ("发电量万kWh", "MWh", 140),
        ("Тепло, Гкал", "MWh", 14 * 1.163),
        ("Draft inH2O", "Pa", 14 * 25.4 * 9.80665),
        ("Давление, кгс/см2", "Pa", 14 * 98066.5),
        ("Давление, мм вод. ст.", "Pa", 14 * 9.80665),
        ("VACUUM_KPa", "mbar", 140),
        ("Pressure_bar", "mbar", 14_000),
        ("runtime_min", "h", 14 / 60),
        ("Dust [Mg]", "t", 14),
    ],
)
def test_a_unit_in_a_name_is_converted(name, unit, expected):
    (column,) = table_of(f"time;{name}", 14, 14).columns
    assert in_unit(column, unit) == pytest.approx([expected] * 2, rel=1e-9)


ORDINARY_NAMES = """FT_101_PV|Phase_A|
    Line_C|Engine_F|Pump_M3|M3_current|MW100|DB10.MW20|Flow_min|Flow (min)|
    Flow [avg]|Flow [FT-101]|Flow [North]|Tag[0]|[PLC1]Flow|VW_Avg(1)|Bus bar temp|PA fan flow|
    Engine 500 kW gas|Genset (500 kW) gas|Flow at 20 °C|Flow (at 20 °C)|NOx @15% O2|T_min|flare_T|
    Fuel_Gas_T|chp_Qn|hours|Gas in|Flow (in use)|Temp (2 m)|Flow (15 min)|Flow_hr|Boiler K|Flow_L|
    Flow (A/B)|Line 10kV power|WH_pressure|Температура факела|Давление в линии|火炬温度|瓦斯浓度|
    Area1/T/S|Power, Min|therm_oxidizer_temp|Power (L1)|Temp (B)|MT_flow|
    vah_Q|vah_T|flow_vah|LB_flow|TJ_Q|Site_KG_temp|PSI_flow|mva_flow"""


@pytest.mark.parametrize("name", ORDINARY_NAMES.split("|"))
def test_an_ordinary_name_states_no_unit(name):
    (column,) = table_of(f"time;{name.strip()}", 1, 2).columns
    assert column.unit == ""


def test_other_columns_tell_a_letter_or_a_minimum_from_a_unit():
    assert unit_in_name("Temp_F", ["Temp_E", "Temp_F"]) == ""
    assert unit_in_name("Temp_F", ["Temp_C", "Temp_F"]) == "F"
    assert unit_in_name("Flow_M3", ["Flow_M2", "Flow_M3"]) == ""
    assert unit_in_name("Gas_m3_min", ["Gas_m3_max", "Gas_m3_min"]) == "m3"


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("CH4 %LEL", "%"),
        ("CH4_LEL", "%"),
        ("CH4 LEL (%)", "%"),
        ("Метан, % НКПР", "%"),
        ("Flow [furlongs]", "Nm3/h"),
        ("Flow (furlongs/h)", "Nm3/h"),
        ("Flow_M3_h", "Nm3/h"),
        ("Gas Sm3/h", "Nm3/h"),
        ("Gas Mcf", "Nm3"),
        ("Gas m3/batch", "m3"),
        ("Energy kWh x10", "MWh"),
        ("Power (mW)", "MW"),
        ("Coke (tons)", "t"),
        ("Coke (t/yr)", "t"),
        ("P_barg", "mbar"),
    ],
)
def test_an_unknown_or_unfit_unit_is_a_question(name, unit):
    (column,) = table_of(f"time;{name}", 1, 2).columns
    assert name in unit_of_column(column, channel(unit)).doubt


@pytest.mark.parametrize("stated", ["kt/yr", "тыс. т/год"])
def test_an_amount_a_year_is_an_amount_where_a_row_is_a_year(stated):
    found = stated_unit(stated, channel("t", "amount"), step=Interval(1, "year"))
    assert (found.doubt, units.convert(2.0, found.unit, "t")) == ("", 2000)


def test_a_unit_column_serves_its_neighbour_and_any_other_that_it_fits():
    flow, bought, sold = table_of(
        "time;flow;bought;sold;Unit", "7;1000;2000;Wh", "8;0;0;Wh"
    ).columns
    assert in_unit(flow, "Nm3/h") == [7, 8]
    assert (in_unit(bought, "kWh"), in_unit(sold, "kWh")) == ([1, 0], [2, 0])
    assert unit_of_column(sold, channel("Nm3/h")).doubt


def test_a_shared_unit_never_turns_a_rate_into_an_amount():
    rate, _ = table_of("time;rate;total;Unit", "7;1000;m3", "8;1002;m3").columns
    assert "may be in m3" in unit_of_column(rate, channel("m3/h", "rate")).doubt
    assert "cannot be converted" in unit_of_column(rate, channel("Nm3/h", "rate")).doubt
    power, _ = table_of("time;power;energy;Unit", "7;1000;kWh", "8;1002;kWh").columns
    assert unit_of_column(power, channel("MW", "rate"))[:2] == ("MW", "")


def test_a_unit_that_changes_from_row_to_row_is_followed():
    table = table_of("time;energy;Unit", "900;Wh", "1.1;kWh", "1.2;", "5;m3")
    assert in_unit(table.columns[0], "kWh") == pytest.approx([0.9, 1.1, 1.2])
    assert [problem.line for problem in table.problems] == [5]


def test_a_column_that_names_the_engine_holds_no_units():
    (column,) = table_of("time;Unit;power", "Unit 1;5", "Unit 1;6").columns
    assert column.unit == ""


def test_a_name_and_a_unit_column_that_disagree_are_a_question():
    (column,) = table_of("time;Energy_kWh;Unit", "1;Wh", "2;Wh").columns
    assert unit_of_column(column, channel("MWh")).doubt


def test_a_column_is_found_by_its_name_without_the_unit():
    table = table_of("time;gas (in тыс. м3);power, кВт·год", "1;2", "1;2")
    assert [table.column("gas"), table.column("power")] == table.columns


# A channel's unit, a file's spelling of another, and a value of the first in the second.
SPELLINGS = [
    ("degC", "DEGF", lambda v: v * 1.8 + 32),
    ("degC", "°F", lambda v: v * 1.8 + 32),
    ("Nm3/h", "scfm", lambda v: v / 60 / SCF_NM3),
    ("Nm3/h", "Nm³/min", lambda v: v / 60),
    ("m3", "тыс. м3", lambda v: v / 1000),
    ("MWh", "кВт·год", lambda v: v * 1000),
    ("MWh", "万kWh", lambda v: v / 10),
    ("MWh", "Wh", lambda v: v * 1e6),
    ("mbar", "inH2O", lambda v: v * 100 / 249.08891),
    ("mbar", "кгс/см2", lambda v: v / 980.665),
    ("%", "ppm", lambda v: v * 10_000),
]
# The lines above the readings, and a row's cells after its time.
FORMS = [
    ("time;X7_{unit}", "{value}"),
    ("time;X7 ({unit})", "{value}"),
    ("time;X7 (in {unit})", "{value}"),
    ("time;X7 [{unit}] north", "{value}"),
    ("time;X7, {unit}", "{value}"),
    ("time;Line 2 {unit} average", "{value}"),
    ("time;{unit}", "{value}"),
    ("time;X7\n;{unit}", "{value}"),
    ("Einheit: {unit}\ntime;X7", "{value}"),
    ("Daily report ({unit})\n\ntime;X7", "{value}"),
    ("time;X7;Unit", "{value};{unit}"),
    ("time;Ед. изм.;X7", "{unit};{value}"),
    ("time;X7;Unit;Quality", "{value};{unit};Good"),
    ("time;Tag;Value;UoM", "X7;{value};{unit}"),
    ("time;Tag;Value", "X7_{unit};{value}"),
    ("time;Tag;Description;Value", "X7;North line, {unit};{value}"),
]


@pytest.mark.parametrize(("header", "row"), FORMS)
def test_one_table_gives_the_same_readings_in_each_form(header, row):
    chance = random.Random(header)
    for own, unit, written in SPELLINGS:
        true = np.array([chance.uniform(1, 99) for _ in range(chance.randint(3, 9))])
        rows = [row.format(unit=unit, value=repr(value)) for value in written(true).tolist()]
        (column,) = table_of(header.format(unit=unit), *rows).columns
        assert in_unit(column, own) == pytest.approx(true, rel=1e-9), unit
