import pytest
from msgspec.structs import replace

from calculations.engine import storage
from calculations.engine.calculation import calculate
from calculations.engine.errors import CalculationError
from calculations.engine.fingerprint import fingerprint
from calculations.engine.results import contract_json
from projects import methodologies
from tests.engine.cases import CASES, ROOT, assert_answers, load_case

REAL_CASES = ROOT.parent / "shared" / "cases"


def assert_meets(inputs, readings, expected):
    assert_answers(contract_json(calculate(inputs, readings).results), expected)


@pytest.mark.parametrize("name", CASES)
def test_a_worked_case_meets_its_answers(name):
    assert_meets(*load_case(name))


@pytest.mark.parametrize(
    "name", [name for name in CASES if name.startswith(("mine-", "lng-", "coke-tier"))]
)
def test_version_2_adds_no_check_to_a_worked_case_and_version_1_meets_its_answers(name):
    inputs, readings, expected = load_case(name)
    key = methodologies.parse(inputs.methodology_text).key
    first, second = (
        calculate(replace(inputs, methodology_text=methodologies.get(key, version).text), readings)
        for version in ("1", "2")
    )
    for each in (first, second):
        assert_answers(contract_json(each.results), expected)
    assert {c.code for c in second.results.checks} <= {c.code for c in first.results.checks}


@pytest.mark.skipif(not REAL_CASES.exists(), reason="The real logger file is not at hand.")
def test_a_real_flare_logger_meets_its_answers():
    assert_meets(*load_case("real-flare-day", REAL_CASES))


@pytest.mark.parametrize("name", CASES)
def test_what_a_run_pins_gives_the_same_results_and_fingerprint(name):
    inputs, readings, _ = load_case(name)
    run = calculate(inputs, readings)
    pinned = storage.load_inputs(storage.as_json(run.inputs))
    assert calculate(pinned, run.readings).results == storage.load_results(
        storage.dump(run.results)
    )
    assert fingerprint(pinned, run.readings) == fingerprint(inputs, readings)


@pytest.mark.parametrize("load", [storage.load_inputs, storage.load_results])
@pytest.mark.parametrize("stored", [b"", b"{}", b"PK\x03\x04 cut short"])
def test_damaged_stored_data_is_named(load, stored):
    with pytest.raises(CalculationError, match="damaged"):
        load(stored)
