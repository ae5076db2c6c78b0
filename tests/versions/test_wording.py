"""Better wording and translations, in a file beside a methodology that must not change."""

import pytest
from django.core.management.base import CommandError
from django.utils import translation

from calculations.services.runs import changed_causes
from projects import methodologies
from projects.methodologies.wording import worded, wording_faults
from reports.dossier import Dossier
from reports.services.adoption import adopt_version
from reports.services.exports import export
from tests.fixtures.site import command, pdf_pages
from tests.fixtures.solar import SOLAR


def write_wording(folder, language, text):
    (folder / "wording").mkdir(exist_ok=True)
    (folder / "wording" / f"solar.{language}.toml").write_text(text, encoding="utf-8")


def test_a_language_falls_back_on_the_english_wording_and_then_on_the_file(own_folder):
    write_wording(own_folder, "en", '"Solar array" = "Panels"\n"Power generated" = "Output"')
    write_wording(own_folder, "uk", '"Solar array" = "Панелі"')

    shown = worded(methodologies.get("solar"), "uk-ua")

    assert shown.asset_kinds["array"].label == "Панелі"
    assert (shown.equations["GEN"].label, shown.title) == ("Output", "Solar power")
    assert shown.text == SOLAR


def test_wording_cannot_change_a_formula_or_a_unit(own_folder):
    write_wording(own_folder, "en", '"GEN * EF_grid" = "GEN * EF_grid * 2"\n"MWh" = "kWh"')

    shown = worded(methodologies.get("solar"))

    assert (shown.equations["ER"].formula, shown.equations["GEN"].unit) == ("GEN * EF_grid", "MWh")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('"Solar aray" = "Panels"', "No version has the text “Solar aray”. Did you mean"),
        ('"Solar array" = "{panels}"', "the same names in braces"),
        ('"Solar array" = 7', "write a text"),
        ("Solar array = Panels", "cannot be read as TOML"),
    ],
)
def test_a_faulty_entry_is_named_by_the_check_and_stops_nothing(own_folder, text, fault):
    write_wording(own_folder, "en", text)

    with pytest.raises(CommandError, match=fault):
        command("methodology", "check", "solar")
    assert worded(methodologies.get("solar")).asset_kinds["array"].label == "Solar array"


@pytest.mark.parametrize("key", ["acm0008-ji0077", "am0115", "emep-1b1b-2009"])
def test_the_bundled_wording_fits_its_methodology(key):
    assert list(wording_faults(key)) == []


def test_a_signed_report_shows_the_new_wording_and_stays_fresh(roof):
    report = roof.report(signatures=1)
    run = report.submission.run
    write_wording(roof.own, "en", '"Power generated" = "Solar output"')

    assert changed_causes(run) == []
    assert "Solar output" in roof.open("verifier", "methodology").text
    assert "Solar output" in roof.open("verifier", "run-trace", run.pk).text
    report.refresh_from_db()
    text = " ".join(pdf_pages(export(Dossier.of_report(report), "pdf")))
    assert "Solar output" in text
    assert "Power generated" not in text


def test_a_stored_check_is_shown_in_the_readers_language(roof):
    roof.release()
    adopt_version(roof.team.project_manager, roof.project, "2", None, "Corrected")
    checks = roof.calculate(roof.report()).results.checks
    (check,) = [each for each in checks if each.code == "losses_high"]
    write_wording(roof.own, "uk", '"The losses are {losses}." = "Втрати: {losses}."')

    with translation.override("uk"):
        assert str(check.what) == "Втрати: 25 %."
    assert str(check.what) == "The losses are 25 %."


def test_a_pack_replays_on_a_machine_that_lacks_the_wording(roof, tmp_path, monkeypatch):
    write_wording(roof.own, "en", '"Power generated" = "Output"\n"Emission reductions" = "Saved"')
    pack = tmp_path / "pack.zip"
    pack.write_bytes(export(Dossier.of_report(roof.report(signatures=3)), "zip"))
    monkeypatch.delenv("MRV_METHODOLOGY_DIR")

    assert "Claimable: 48" in command("replay", pack)[0]
