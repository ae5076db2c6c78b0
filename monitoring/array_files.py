"""Records with large arrays, in files that are mapped into memory and not loaded. No Django.

A file holds the arrays' bytes, then the record as MessagePack, then the place where that starts.
"""

import mmap
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any, TypeVar
from weakref import WeakSet

import msgspec
import numpy as np

Item = TypeVar("Item")
Place = tuple[int, str, int]  # an array's offset, type and length
_ALIGNMENT = 8
_PLACE_BYTES = 8
_maps: WeakSet[mmap.mmap] = WeakSet()
_maps_lock = threading.Lock()


def write_record(path: Path, record: object) -> None:
    """An array that occurs several times in the record is written once."""
    written: dict[int, Place] = {}
    with path.open("wb") as file:

        def write_once(array: np.ndarray) -> Place:
            if id(array) not in written:
                written[id(array)] = _write(file, array)
                _give_back_pages()
            return written[id(array)]

        packed = msgspec.msgpack.encode(record, enc_hook=write_once)
        start = file.tell()
        file.write(packed + start.to_bytes(_PLACE_BYTES, "little"))


def map_record(file: IO[bytes], kind: type[Item]) -> Item:
    """Its arrays are read-only, and outlast `file`. Raises ValueError if the file is damaged."""
    mapped = _mapped(file)

    def array_at(_kind: type, place: Any) -> np.ndarray:
        return _array_at(mapped, place)

    start = int.from_bytes(mapped[-_PLACE_BYTES:], "little")
    try:
        return msgspec.msgpack.decode(mapped[start:-_PLACE_BYTES], type=kind, dec_hook=array_at)
    except msgspec.DecodeError as error:
        raise ValueError(f"The file is damaged: {error}") from error


def moved_to_disk(rows: Iterable[list[np.ndarray]]) -> list[list[np.ndarray]]:
    """Move each row's arrays to a temporary file as it comes. Read-only ones are mapped already."""
    with TemporaryFile() as file:
        moved = [[_write(file, a) if a.flags.writeable else a for a in row] for row in rows]
        file.write(bytes(_ALIGNMENT))  # an empty file cannot be mapped
        file.flush()
        mapped = _mapped(file)
    return [[_array_at(mapped, a) if isinstance(a, tuple) else a for a in row] for row in moved]


def _write(file: IO[bytes], array: np.ndarray) -> Place:
    file.write(bytes(-file.tell() % _ALIGNMENT))
    offset = file.tell()
    file.write(np.ascontiguousarray(array).data)
    return offset, array.dtype.str, len(array)


def _mapped(file: IO[bytes]) -> mmap.mmap:
    mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with _maps_lock:
        _maps.add(mapped)
    return mapped


def _array_at(mapped: mmap.mmap, place: Place) -> np.ndarray:
    offset, dtype, count = place
    return np.frombuffer(mapped, dtype, count, offset)


def in_turn(items: Iterable[Item]) -> Iterator[Item]:
    """Go through columns or channels, and give back after each the mapped pages that it read.

    They stay in the system's cache. So a process holds one column of a large file, and not all.
    """
    for item in items:
        yield item
        _give_back_pages()


def _give_back_pages() -> None:
    with _maps_lock:
        maps = list(_maps)
    for mapped in maps:
        mapped.madvise(mmap.MADV_DONTNEED)
