"""A file that release ed2d5d7 imported keeps its readings, right or wrong.

That release wrote the settings and digests in first_rules.json. Never write them anew.
"""

import json
from pathlib import Path

import msgspec
import pytest

from monitoring.readers import ReadError, Settings, read, read_again
from monitoring.readers.reading import ColumnInFile
from monitoring.readers.settings import NEWEST_RULES
from tests.readers.digests import digests

HERE = Path(__file__).parent
STORED = json.loads((HERE / "first_rules.json").read_text())


@pytest.mark.parametrize("name", STORED)
def test_stored_settings_give_the_readings_of_the_release(name):
    data = (HERE / "files" / name).read_bytes()
    settings = msgspec.convert(STORED[name]["settings"], Settings)
    expected = STORED[name]["digests"]

    assert digests(read_again(data, settings)) == expected
    column = next(iter(expected))
    assert digests(ColumnInFile(data, settings, column).table())[column] == expected[column]


def test_a_new_import_names_the_newest_rules():
    assert read(b"time,flow\n2024-03-14 00:00,1\n").settings.format == NEWEST_RULES


def test_rules_from_a_later_release_are_refused():
    data = b"time,flow\n2024-03-14 00:00,1\n"
    later = msgspec.structs.replace(read(data).settings, format=NEWEST_RULES + 1)

    with pytest.raises(ReadError, match="Upgrade Firedamp"):
        read_again(data, later)
