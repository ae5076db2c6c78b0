from collections.abc import Sequence


def text_table(rows: Sequence[Sequence[str]], left: int) -> str:
    """For the terminal. The first `left` columns hold text, and the others numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column < left else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
