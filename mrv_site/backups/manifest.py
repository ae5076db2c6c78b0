"""The archive's table of contents. Every later version must read what this one writes."""

from datetime import datetime

import msgspec
from django.template.defaultfilters import pluralize

FORMAT = 1
NAME = "manifest.json"


class Table(msgspec.Struct):
    name: str
    columns: list[str]
    rows: int
    sha256: str
    last_ids: dict[str, int]

    @property
    def member(self) -> str:
        return table_member(self.name)


class File(msgspec.Struct):
    name: str
    sha256: str

    @property
    def member(self) -> str:
        return file_member(self.name)


class Header(msgspec.Struct):
    """What every format has in common."""

    product: str
    format: int
    version: str


class Manifest(Header):
    created_at: datetime
    demo: bool
    migrations: list[tuple[str, str]]
    tables: list[Table]
    files: list[File]
    lost_or_altered_files: list[str]

    @property
    def summary(self) -> str:
        rows = sum(table.rows for table in self.tables)
        files = f"{len(self.files):,} stored file{pluralize(self.files)}"
        return f"{rows:,} rows and {files}"


def table_member(name: str) -> str:
    return f"tables/{name}.tsv"


def file_member(name: str) -> str:
    return f"files/{name}"
