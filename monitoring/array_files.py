"""Records with large arrays, in files that are mapped into memory and not loaded. No Django.

A file holds the arrays' bytes, then the record as MessagePack, then the place where that starts.
"""

import mmap
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any, TypeVar
from weakref import WeakSet

import msgspec
import numpy as np

Item = TypeVar("Item")
_ALIGNMENT = 8
_PLACE_BYTES = 8
_maps: WeakSet[mmap.mmap] = WeakSet()
_maps_lock = threading.Lock()


def write_record(path: Path, record: object) -> None:
    """An array that occurs several times in the record is written once."""
    written: dict[int, tuple[int, str, int]] = {}
    with path.open("wb") as file:

        def write_array(array: np.ndarray) -> tuple[int, str, int]:
            if id(array) not in written:
                file.write(bytes(-file.tell() % _ALIGNMENT))
                written[id(array)] = file.tell(), array.dtype.str, len(array)
                file.write(np.ascontiguousarray(array).data)
            return written[id(array)]

        packed = msgspec.msgpack.encode(record, enc_hook=write_array)
        start = file.tell()
        file.write(packed + start.to_bytes(_PLACE_BYTES, "little"))


def map_record(file: IO[bytes], kind: type[Item]) -> Item:
    """Its arrays are read-only, and outlast `file`. Raises ValueError if the file is damaged."""
    mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with _maps_lock:
        _maps.add(mapped)

    def array_at(_kind: type, place: Any) -> np.ndarray:
        offset, dtype, count = place
        return np.frombuffer(mapped, dtype, count, offset)

    start = int.from_bytes(mapped[-_PLACE_BYTES:], "little")
    try:
        return msgspec.msgpack.decode(mapped[start:-_PLACE_BYTES], type=kind, dec_hook=array_at)
    except msgspec.DecodeError as error:
        raise ValueError(f"The file is damaged: {error}") from error


def in_turn(items: Iterable[Item]) -> Iterator[Item]:
    """Go through columns or channels, and give back after each the mapped pages that it read.

    They stay in the system's cache. So a process holds one column of a large file, and not all.
    """
    for item in items:
        yield item
        with _maps_lock:
            maps = list(_maps)
        for mapped in maps:
            mapped.madvise(mmap.MADV_DONTNEED)
