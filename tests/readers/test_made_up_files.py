"""Small invented files, each of a kind that real exports have shown."""

import json
from pathlib import Path

import pytest

from monitoring.readers import read, read_again
from monitoring.readers.reading import ColumnInFile
from monitoring.readers.summary import summary

FILES = Path(__file__).parent / "files"
ANSWERS = json.loads((FILES / "answers.json").read_text())


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda answer: answer["file"])
def test_a_file_gives_its_answer(answer):
    data = (FILES / answer["file"]).read_bytes()

    table = read(data)

    found = summary(table)
    column = next(each for each in found["columns"] if each["name"].startswith(answer["column"]))
    facts = ("count", "sum", "first", "last")
    assert {key: column[key] for key in facts} == {key: answer[key] for key in facts}
    assert summary(read_again(data, table.settings)) == found


@pytest.mark.parametrize("name", [answer["file"] for answer in ANSWERS])
def test_the_last_reading_of_each_column_is_found_in_the_original(name):
    data = (FILES / name).read_bytes()
    table = read(data)
    for column in table.columns:
        in_file = ColumnInFile(data, table.settings, column.name)

        excerpt = in_file.excerpt(int(column.times_ms[-1]), int(column.lines[-1]))

        assert f"{column.values[-1]:g}" in dict(excerpt.rows)[excerpt.line]
