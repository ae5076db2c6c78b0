"""`python -m monitoring.parsing FOLDER` parses the file there, and prints each stage it reaches."""

import sys
from contextlib import suppress
from pathlib import Path

import msgspec

from monitoring.array_files import write_record
from monitoring.parsing.capped import INDEX, ORIGINAL, OUTCOME, REQUEST, TABLE
from monitoring.parsing.line_index import index_of
from monitoring.parsing.outcomes import Failure, Outcome, Request, reader_version
from monitoring.readers import ReadError, Table, progress
from monitoring.readers.reading import parse, parse_again

MOST_CONFLICTS = 200_000  # each is an object, which whoever opens the table must hold


def main(folder: Path) -> None:
    with suppress(OSError):  # if the machine runs short first, Linux is to end this process
        Path("/proc/self/oom_score_adj").write_text("1000")
    progress.listener.set(lambda stage: print(stage, flush=True))
    request = msgspec.json.decode((folder / REQUEST).read_bytes(), type=Request)
    try:
        outcome = _parse(folder, request)
    except ReadError as error:
        outcome = Outcome(request=request, reader=reader_version(), failure=Failure.of(error))
    (folder / OUTCOME).write_bytes(msgspec.json.encode(outcome))


def _parse(folder: Path, request: Request) -> Outcome:
    progress.reached("cells")
    if request.settings:
        parsed = parse_again((folder / ORIGINAL).read_bytes(), request.settings)
    else:
        parsed = parse((folder / ORIGINAL).read_bytes(), request.options, "", request.usual_zone)
        _refuse_many_conflicts(parsed.table)
    progress.reached("index")
    if not request.only_index:
        write_record(folder / TABLE, parsed.table)
    write_record(folder / INDEX, index_of(parsed))
    return Outcome.of(request, parsed)


def _refuse_many_conflicts(table: Table) -> None:
    if (count := table.problem_counts.get("conflict", 0)) > MOST_CONFLICTS:
        first = next(each for each in table.problems if each.kind == "conflict")
        raise ReadError(
            f"{count:,} times have more than one value, too many to settle here. First of all, "
            f"{first} Mend the export, or use `mrv import` with --repeated."
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
