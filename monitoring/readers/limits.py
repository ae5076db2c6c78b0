"""How much the reader takes. Ten years of a plant are about 50 MB, 24 columns, 8 million cells."""

from monitoring.readers.errors import ReadError

MEGABYTE = 1024 * 1024
MAX_UPLOAD_BYTES = 256 * MEGABYTE
MAX_UNPACKED_BYTES = 1024 * MEGABYTE
MAX_COLUMNS = 2000
MAX_CELLS = 60_000_000
MAX_TABLES = 200


def check_upload_size(size_bytes: int, name: str = "") -> None:
    if size_bytes > MAX_UPLOAD_BYTES:
        error = ReadError(
            f"The file is larger than the limit of {MAX_UPLOAD_BYTES // MEGABYTE} MB. "
            "Export a shorter span, such as one file for each year."
        )
        error.file = name
        raise error


def check_unpacked_size(size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_BYTES:
        raise ReadError(
            f"The workbook unpacks to {size_bytes // MEGABYTE:,} MB, more than the limit of "
            f"{MAX_UNPACKED_BYTES // MEGABYTE:,} MB. Save it as CSV, or split it by year."
        )


def check_shape(rows: int, columns: int, line: int | None = None) -> None:
    if columns > MAX_COLUMNS:
        raise ReadError(
            f"There are {columns:,} columns or tags, more than the limit of {MAX_COLUMNS:,}. "
            "Export only the channels that the project needs.",
            line=line,
        )
    if rows * columns > MAX_CELLS:
        raise ReadError(
            f"{rows:,} rows of {columns:,} columns are more than the limit of {MAX_CELLS:,} cells. "
            "Export a shorter span or fewer channels."
        )


def check_table_count(count: int) -> None:
    if count > MAX_TABLES:
        raise ReadError(
            f"There are more than {MAX_TABLES} sheets or tables. Split the file into several."
        )
