"""Wording is no part of a new fingerprint, and a stored one is checked by its own rule."""

import pytest

from calculations.engine.fingerprint import rule_of
from calculations.services import pinned_setup
from calculations.services.differences import same_calculation
from calculations.services.reopening import reopen
from calculations.services.runs import changed_causes
from projects import methodologies
from projects.errors import Refusal
from projects.methodologies.substance import substance_hash
from reports.dossier import Dossier
from reports.services.drafts import start_restatement
from reports.services.outdated import outdated_reports
from reports.services.review import SUBMIT
from tests.fixtures.solar import SOLAR

MORE = """
[tables.factors]
title = "Factors"
source = "A book"
columns = { low = "t", high = "t" }
rows = { coal = [1, 2] }

[[checks]]
code = "large"
label = "Large"
severity = "blocking"
condition = "known(GEN)"
message = "It is {GEN}."
waiver = "The Board's approval"
"""
TEXT = SOLAR + MORE


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("format = 1", "# A comment\nformat = 1"),
        ('"Solar power"', '"Sun"'),
        ('version = "1"', 'version = "1.1"'),
        ('label = "Solar array"', 'label = "Panels"\nhelp = "All on one roof."'),
        ('"GEN * EF_grid"', '"GEN*EF_grid  # the grid\'s own factor"\nnumber = "4"'),
        ("minimum = 0", 'minimum = 0.0\nmay_freeze = false\nqa = "Yearly"'),
        ("It is {GEN}.", "Too large."),
        ("The Board's approval", "A letter"),
        ('"A book"', '"A better book"'),
        ("[tables.factors]", '[[notes]]\ntitle = "A point"\ntext = "Read so."\n[tables.factors]'),
    ],
)
def test_wording_and_layout_are_no_part_of_the_hash(old, new):
    assert old in TEXT
    assert substance_hash(TEXT.replace(old, new)) == substance_hash(TEXT)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("GEN * EF_grid", "GEN * EF_grid * 0.9"),
        ("minimum = 0", "minimum = 1"),
        ("minimum = 0", ""),
        ('unit = "t CO2/MWh"', 'unit = "kg CO2/MWh"'),
        ('unit = "t CO2/MWh"', 'unit = "t CO2/MWh"\ndefault = 0\nsource = "A book"'),
        ('"earns_nothing"', '"blocks"'),
        ('"1 h"', '"15 min"'),
        ("known(GEN)", "not known(GEN)"),
        ('waiver = "The Board\'s approval"', ""),
        ("[1, 2]", "[1, 3]"),
        ('low = "t", high = "t"', 'high = "t", low = "t"'),
        ("[tables.factors]", "[guards]\nusual_limits = true\n[tables.factors]"),
    ],
)
def test_whatever_bears_on_numbers_or_checks_is_part_of_the_hash(old, new):
    assert old in TEXT
    assert substance_hash(TEXT.replace(old, new)) != substance_hash(TEXT)


@pytest.mark.parametrize(
    ("key", "begins"),
    [
        ("acm0008-ji0077", "31d816ce010cbf72"),
        ("am0115", "2e7586c270ede10d"),
        ("emep-1b1b-2009", "5b2f8e409d7c820f"),
    ],
)
def test_a_released_text_keeps_its_hash(key, begins):
    """Stored fingerprints hold these. If one moves, correct the code, and never this value."""
    assert substance_hash(methodologies.get(key, "1").text).startswith(begins)


def verified_by_rule(roof, rule, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pinned_setup, "NEWEST_RULE", rule)
        report = roof.report(signatures=3)
    assert rule_of(report.submission.run.part_hashes) == rule
    return report


@pytest.mark.parametrize("rule", [1, 2])
def test_a_comment_makes_no_verified_report_due_and_a_formula_does(roof, rule, monkeypatch):
    run = verified_by_rule(roof, rule, monkeypatch).submission.run

    roof.release("# Checked again\n" + SOLAR.replace("Solar array", "Panels"), "solar.toml")
    assert outdated_reports(roof.project) == []
    assert reopen(run).readings["power"].values.sum() == 4800

    roof.release(SOLAR.replace("GEN * EF_grid", "GEN * EF_grid / 2"), "solar.toml")
    assert changed_causes(run) == ["methodology"]


def test_a_run_by_the_new_rule_is_still_the_verified_calculation(roof, monkeypatch):
    report = verified_by_rule(roof, 1, monkeypatch)
    old, new = report.submission.run, roof.calculate(report)

    assert new.fingerprint != old.fingerprint
    assert same_calculation(old, new)
    assert Dossier.of_period(report.period).status == "verified"
    with pytest.raises(Refusal, match="Nothing differs"):
        roof.sign(start_restatement(roof.team.plant_manager, report, "For no reason"), SUBMIT)


def test_a_new_label_is_shown_after_calculating_again_with_the_same_fingerprint(roof):
    report = roof.report()
    before = roof.calculate(report)
    roof.release(SOLAR.replace("Power generated", "Output"), "solar.toml")
    after = roof.calculate(report)

    assert after.fingerprint == before.fingerprint
    assert after.methodology.equations["GEN"].label == "Output"
