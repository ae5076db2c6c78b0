"""Point or comma: a column's own values decide, then the person, then the rest of the file."""

from monitoring.readers.errors import AmbiguityError
from monitoring.readers.grid import Grid
from monitoring.readers.numbers import Numbers
from monitoring.readers.settings import DecimalMark, Options


def decimal_marks(
    grid: Grid, first_row: int, columns: dict[int, Numbers], options: Options
) -> dict[int, DecimalMark]:
    evident = {index: numbers.evident_mark() for index, numbers in columns.items()}
    shown = {mark for mark in evident.values() if mark}
    common = options.decimal_mark or (shown.pop() if len(shown) == 1 else None)
    return {
        index: evident[index] or common or _by_separator(grid, first_row, index, numbers)
        for index, numbers in columns.items()
    }


def _by_separator(grid: Grid, first_row: int, index: int, numbers: Numbers) -> DecimalMark:
    if not numbers.doubtful.any():
        return "."
    row = int(numbers.doubtful.argmax())
    cell = grid.row(first_row + row)[index]
    if "." in cell and grid.separator == ",":
        return "."
    choices = {
        ".": f"decimal point: {numbers.with_point[row]:g}",
        ",": f"decimal comma: {numbers.with_comma[row]:g}",
    }
    raise AmbiguityError(
        f'The number "{cell}" can be read in two ways. Which is the decimal mark?',
        option="decimal_mark",
        choices=choices,
        line=int(grid.lines[first_row + row]),
    )
