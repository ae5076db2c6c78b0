import pytest

from monitoring.column_guesses import Place, guesses_for
from monitoring.readers import Options, read
from projects import methodologies

MINE = methodologies.get("acm0008-ji0077")
NEW = [Place(f"{kind} {n}", kind, kind, n) for kind in MINE.asset_kinds for n in (1, 2)]


def guessed(*headers, places=NEW, value=lambda row: 5 + row % 2):
    rows = [f"2024-01-01 {n:02}:00" + f";{value(n)}" * len(headers) for n in range(20)]
    table = read("\n".join([";".join(["time", *headers]), *rows]).encode(), Options())
    return guesses_for(table.columns, MINE, places)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("CH4 [%]", ("methane", "", "%", "level", False)),
        ("Flare 2 flow [Nm3/h]", ("normal_flow", "flare 2", "Nm3/h", "rate", False)),
        ("chp_Q [m3/h]", ("flow", "cogeneration 1", "m3/h", "rate", False)),
        ("flare_T", ("temperature", "flare 1", "", "level", False)),
        ("Flame temp [°C]", ("flame_temperature", "flare 1", "degC", "level", False)),
        ("Kessel Druck [mbar(g)]", ("pressure", "boiler 1", "mbar", "level", True)),
        ("Boiler heat [MWh]", ("heat", "boiler 1", "MWh", "amount", False)),
        ("FT-7 [Nm3/h]", ("normal_flow", None, "Nm3/h", "rate", False)),
        ("Vibration", ("", None, "", "", False)),
        ("O2 [%]", ("", None, "%", "", False)),
    ],
)
def test_a_header_gives_the_input_the_asset_and_the_reading(header, expected):
    assert guessed(header) == [expected]


def test_values_that_only_grow_are_a_running_total():
    assert guessed("Engine power [kWh]", value=lambda row: 700 * row)[0].reading == "counter"


def test_an_asset_of_the_project_is_known_by_its_name():
    places = [Place("n", "flare", "South", 1, "n"), Place("s", "flare", "North", 2, "s")]
    assert guessed("North flare flow [Nm3/h]", places=places)[0].place == "s"
