"""What each substitution fills, what it must leave, and when it is refused."""

import numpy as np
import pytest

from calculations.engine.errors import CalculationError
from calculations.engine.inputs import Substitution
from calculations.engine.what_if import substitution_effect
from tests.engine.plants import PER_NM3_T, Mine, at, but, days

NAN = np.nan


def volume(mine):
    return round(mine.results().total["ER"] / PER_NM3_T, 6)


def with_journal(by_hand):
    """The logger reads 1,000 Nm3/h, but not from 06:00 to 12:00. A round covers three hours."""
    mine = Mine().flow(but(1000, slice(24, 48), NAN))
    mine.flow(by_hand, key="rounds", minutes=180, journal=True)
    return mine


def test_a_journal_fills_nothing_until_a_substitution_names_it():
    assert volume(with_journal([990] * 8)) == 18_000


def test_the_journal_fills_the_gap_and_replaces_no_logged_reading():
    mine = with_journal([990, 990, 800, 900, 990, 990, 990, 990])
    mine.substitute("journal", 0, 24, target="flow", channel="rounds")
    (check,) = mine.checks("substituted", "not_substituted", "data_gap")
    assert volume(mine) == 18_000 + 3 * 800 + 3 * 900
    assert (check.code, check.spans) == ("substituted", ((at(6), at(12)),))
    assert check.tonnes == pytest.approx(5100 * PER_NM3_T)


def test_the_journal_fills_only_within_the_substitutions_time():
    mine = with_journal([990] * 8).substitute("journal", 0, 7, target="flow", channel="rounds")
    assert volume(mine) == 18_990
    assert not mine.checks("not_substituted")


def test_a_gap_that_the_journal_shares_stays_open_and_is_named():
    mine = with_journal([990, 990, 800, NAN, 990, 990, 990, 990])
    mine.substitute("journal", 0, 24, target="flow", channel="rounds")
    (check,) = mine.checks("not_substituted")
    assert volume(mine) == 20_400
    assert check.spans == ((at(9), at(12)),)
    assert "the journal has no values there" in check.message


def test_of_two_rules_for_one_gap_the_first_fills_it():
    mine = with_journal([990, 990, 800, NAN, 990, 990, 990, 990])
    mine.substitute("journal", 0, 24, target="flow", channel="rounds")
    mine.substitute("constant", 0, 24, target="flow", value=100, unit="Nm3/h")
    assert volume(mine) == 18_000 + 3 * 800 + 3 * 100


def test_a_constant_amount_is_shared_out_over_the_substitutions_time():
    mine = with_journal([990] * 8).substitute(
        "constant", 0, 12, target="flow", value=8000, unit="Nm3"
    )
    assert volume(mine) == 18_000 + 4000


@pytest.mark.parametrize(("missing", "filled"), [(7 * 96, True), (7 * 96 + 1, False)])
def test_the_confidence_rule_fills_seven_days_and_no_more(missing, filled):
    mine = Mine(days=9).flow(but(1000, slice(96, 96 + missing), NAN, 9 * 96))
    mine.substitute("confidence_72h", 0, 9 * 24, target="flow")
    assert volume(mine) == (216_000 if filled else 216_000 - 250 * missing)
    assert ["7 days" in c.message for c in mine.checks("not_substituted")] == [True] * (not filled)


@pytest.mark.parametrize(
    ("rule", "keys", "problem"),
    [
        ("journal", {"target": "flow", "channel": "ch4"}, "measures the same as flow"),
        ("journal", {"target": "flow", "channel": "book"}, "Name one of: ch4, flame"),
        ("constant", {"target": "flow"}, "has no value"),
        ("constant", {"target": "flow", "value": 5, "unit": "kg"}, "unit that does not fit"),
        ("constant", {"target": "flow", "value": -1}, "impossible value"),
        ("constant", {"target": "ch4", "value": 100.1}, "impossible value"),
        ("confidence_72h", {"target": "flame"}, "only a gas flow or a methane share"),
        ("methane_from_power", {"asset": "flare", "channel": "flow"}, "of kind cogeneration"),
    ],
)
def test_a_substitution_that_cannot_work_is_refused(rule, keys, problem):
    with pytest.raises(CalculationError, match=problem):
        with_journal([990] * 8).substitute(rule, 0, 24, **keys).results()


def engine_worked_back(power=1500, **keys):
    """On the first day 1,000 Nm3/h give 1,500 kW. On the second the journal has 1,200 kW."""
    mine = Mine(days=2).engine(flow=but(1000, slice(96, 192), 5000, 192), power=power)
    mine.channel("book", "power", "kW", "rate", 1200, asset="chp", journal=True)
    keys = {"asset": "chp", "channel": "book", "reference": days(1, 1)} | keys
    return mine.substitute("methane_from_power", 24, 48, **keys)


def test_methane_from_power_replaces_what_the_logger_has():
    total = engine_worked_back().results().total
    assert total["GEN"] == pytest.approx(24 * 1.5 + 24 * 1.2)
    assert total["MM_CHP"] == pytest.approx((24_000 + 24_000 * 1200 / 1500) * 0.4 * 0.717e-3)


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"channel": "flow"}, "needs a channel that measures power"),
        ({"reference": None}, "needs a reference"),
        ({"power": 0}, "no interval with both power and methane"),
    ],
)
def test_methane_from_power_needs_power_and_reference_days_with_it(keys, problem):
    with pytest.raises(CalculationError, match=problem):
        engine_worked_back(**keys).results()


def effect_of(mine, rule, start_h, end_h, **keys):
    proposed = Substitution(
        rule=rule, start_ms=at(start_h), end_ms=at(end_h), target="flow", **keys
    )
    return substitution_effect(mine.pinned(), mine.readings, proposed)


def test_a_proposal_shows_what_it_would_earn_and_what_holds_it_back():
    mine = with_journal([990, 990, 800, NAN, 990, 990, 990, 990])
    tonnes, (remark,) = effect_of(mine, "journal", 0, 24, channel="rounds")
    assert tonnes == pytest.approx(2400 * PER_NM3_T)
    assert "does not fill flow" in remark
    nothing = (0, ["flow has no gap to fill in this time."])
    assert effect_of(mine, "constant", 0, 6, value=900) == nothing
    mine.methane(but(40, slice(24, 48), NAN))
    tonnes, (remark,) = effect_of(mine, "constant", 0, 24, value=900)
    assert (tonnes, "Still missing in the time that it fills: ch4" in remark) == (0, True)
