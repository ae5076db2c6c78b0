"""The quick ways for long, plain files give just what the general ones do."""

import random

import polars as pl
import pytest

from monitoring.readers import delimited, plain_text, stamps

CELLS = ["1", "2,5", "-3.25", "", "", "2024-01-31 14:15", "Größe", "#x", "=4", "a b", "\x1f", "NA"]
PADDED = [" 7", "8 ", " ", "\xa09", "\t"]


@pytest.mark.parametrize("seed", range(40))
def test_plain_text_is_split_as_any_other(seed, monkeypatch):
    chance = random.Random(seed)
    separator, cells = chance.choice(",;\t|"), CELLS + chance.sample(PADDED, seed % 2)
    lines = [separator.join(chance.choices(cells, k=chance.randrange(6))) for _ in range(40)]
    text = "\n".join(lines) + chance.choice(["", "\n", "\n\n"])
    monkeypatch.setattr(plain_text, "_PIECE_CHARACTERS", chance.choice([1, 60, 10_000]))
    assert plain_text.split_plain(text, separator)

    quick = delimited.read_delimited(text, separator)
    monkeypatch.setattr(delimited, "split_plain", lambda text, separator: None)
    general = delimited.read_delimited(text, separator)

    assert quick.cells.equals(general.cells)
    assert quick.lines.tolist() == general.lines.tolist()
    assert quick.widths.tolist() == general.widths.tolist()


def test_usual_stamps_are_split_as_any_others(monkeypatch):
    dates = ["2024-01-31", "31.01.2024", "01/02/2024", "2024-13-45", "1234567890", "1-2-3-4-56"]
    clocks = ["00:00", "14:15:59", "24:00", "24:01", "23:60", "12:00:61", "7:05", "10:00 pm"]
    cells = [f"{date}{gap}{clock}" for date in dates for gap in " T" for clock in clocks]
    column = pl.Series(["Time", None, "2024-01-31", *cells, "2024-01-31 10:00+02:00", "Total"])

    general = stamps.split_stamps(column)
    monkeypatch.setattr(stamps, "_FEW_CELLS", 0)

    assert stamps.split_stamps(column).equals(general)
