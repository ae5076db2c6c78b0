"""A program that loads the workbook on its standard input, under a limit on memory.

It prints a line of JSON before and after each sheet. It imports little, so that it starts fast.
"""

import json
import sys
from contextlib import suppress

import fastexcel


def main(most_bytes: int, only_sheet: str | None) -> None:
    data = sys.stdin.buffer.read()
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
    with suppress(fastexcel.FastExcelError):  # the reader meets the same fault, and words it
        book = fastexcel.read_excel(data)
        loaded = []  # the reader holds all sheets at once, too
        for name in book.sheet_names if only_sheet is None else [only_sheet]:
            print(json.dumps({"sheet": name}), flush=True)
            sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            shape = {"sheet": name, "rows": sheet.height, "columns": sheet.width}
            print(json.dumps(shape), flush=True)
            if sheet.width:
                loaded.append(sheet.__arrow_c_array__())


if __name__ == "__main__":
    main(int(sys.argv[1]), json.loads(sys.argv[2]))
