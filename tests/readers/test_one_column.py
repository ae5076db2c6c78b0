"""A column that is read alone keeps the name and values that it has in the whole file."""

import pytest

from monitoring.readers import Options, read
from monitoring.readers.reading import ColumnInFile

CONTENT = b"""time,flow,flow (2),ch4,flow
2024-01-13 00:00,1,2,40,3
2024-01-13 00:15,11,12,41,13
"""


def alone(name):
    return ColumnInFile(CONTENT, read(CONTENT, Options(time_zone="UTC")).settings, name)


@pytest.mark.parametrize(
    ("name", "values"), [("flow", [1, 11]), ("flow (2)", [2, 12]), ("flow (3)", [3, 13])]
)
def test_among_its_namesakes(name, values):
    assert alone(name).table().column(name).values.tolist() == values


def test_the_other_columns_are_not_read():
    assert [each.name for each in alone("ch4").table().columns] == ["ch4"]
