"""The quick way to split text that has no quotes, which is how loggers write their long files."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from monitoring.arrays import Ints
from monitoring.readers import limits

PADDING = " \t\xa0\u200b\u202f\u3000"  # what is trimmed from a cell
_SEPARATORS = ("\t", ";", "|", ",")
_PIECE_CHARACTERS = 4_000_000  # so that no second copy of the whole text is made
_LINE_END, _SPACE = ord("\n"), ord(" ")


class Split(NamedTuple):
    cells: pl.DataFrame
    lines: Ints
    widths: Ints
    is_padded: bool  # some cell may need trimming


def split_plain(text: str, separator: str) -> Split | None:
    """Return the cells of each line that is not empty, or None if the text is not that plain."""
    if separator not in _SEPARATORS or any(each in text for each in '"\0\r\ufeff'):
        return None
    is_padded = any(each in text for each in PADDING if each not in (" ", separator))
    own_widths = []
    for piece in _pieces(text):
        codes = np.frombuffer(piece, np.uint8)
        own_widths.append(_widths(codes, ord(separator)))
        is_padded = is_padded or _has_space_at_an_edge(codes, ord(separator))
    if not any(each.any() for each in own_widths):
        return None
    widths = np.concatenate(own_widths)
    lines = np.flatnonzero(widths) + 1
    widest = int(widths.argmax())
    limits.check_shape(len(lines), int(widths[widest]), widest + 1)
    names = [str(index) for index in range(widths[widest])]
    frames = [_cells(piece, separator, names) for piece in _pieces(text)]
    return Split(pl.concat(frames, rechunk=False), lines, widths[lines - 1], is_padded)


def _pieces(text: str) -> Iterator[bytes]:
    """Whole lines, each with its line end."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE_CHARACTERS) + 1 or len(text)
        piece = text[start:end].encode()
        yield piece if piece.endswith(b"\n") else piece + b"\n"
        start = end


def _widths(codes: np.ndarray, separator: int) -> Ints:
    """The number of cells in each line; none in an empty one."""
    ends = np.flatnonzero(codes == _LINE_END)
    separators = np.diff(np.searchsorted(np.flatnonzero(codes == separator), ends), prepend=0)
    return np.where(np.diff(ends, prepend=-1) > 1, separators + 1, 0)


def _has_space_at_an_edge(codes: np.ndarray, separator: int) -> bool:
    spaces = np.flatnonzero(codes == _SPACE)
    # Before the first byte lies the last, which is a line end.
    beside = np.concatenate([codes[spaces - 1], codes[spaces + 1]])
    return bool(((beside == separator) | (beside == _LINE_END)).any())


def _cells(piece: bytes, separator: str, names: list[str]) -> pl.DataFrame:
    written = b"\n".join([separator.join(names).encode(), *filter(None, piece.split(b"\n")), b""])
    return pl.read_csv(written, separator=separator, quote_char=None, infer_schema=False).rechunk()
