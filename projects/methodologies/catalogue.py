"""The methodologies on offer: those that ship with the product, and an installation's own."""

import logging
import os
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from projects.errors import unknown
from projects.methodologies.errors import MethodologyError
from projects.methodologies.loading import parse
from projects.methodologies.methodology import Methodology

BUNDLED = Path(__file__).with_name("bundled")

logger = logging.getLogger(__name__)


def files() -> dict[str, Path]:
    """By key, which is the file's name. No installed file replaces a bundled one."""
    folder = os.environ.get("MRV_METHODOLOGY_DIR")
    found = dict(_bundled_files())
    for path in sorted(Path(folder).glob("*.toml")) if folder else ():
        found.setdefault(path.stem, path)
    return found


@cache
def _bundled_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUNDLED.glob("*.toml"))}


@cache
def _bundled(key: str) -> Methodology:
    return load(_bundled_files()[key])


def get(key: str) -> Methodology:
    """An installation's own file is read each time, as its author may be editing it."""
    if key in _bundled_files():
        return _bundled(key)
    if key not in (known := files()):
        raise MethodologyError([unknown("methodology", key, known)])
    return load(known[key])


def available() -> dict[str, Methodology]:
    """A faulty file is logged and left out, so that it cannot stop the other projects."""
    usable = {}
    for key, path in files().items():
        try:
            usable[key] = get(key)
        except MethodologyError as error:
            logger.warning("The methodology %s is left out. %s", path, error)
    return usable


def load(path: Path) -> Methodology:
    """Reads a file together with the parts that it includes."""
    text = _read(path)
    parts = [_read(_part_path(name, path.parent)) for name in _lacking_parts(text)]
    methodology = parse("\n".join([text, *parts]))
    if methodology.key != path.stem:
        raise MethodologyError([f"key: Name the file {methodology.key}.toml, after its key."])
    return methodology


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise MethodologyError([f"{path} cannot be read as UTF-8 text: {error}."]) from error


@lru_cache(maxsize=32)
def _lacking_parts(text: str) -> tuple[str, ...]:
    try:
        data = tomllib.loads(text)
        return tuple(name for name in data.get("include", ()) if name not in data.get("parts", ()))
    except (tomllib.TOMLDecodeError, TypeError):
        return ()  # Parsing names the fault.


def _part_path(name: str, folder: Path) -> Path:
    parts = {path.stem: path for home in (BUNDLED, folder) for path in home.glob("parts/*.toml")}
    if name not in parts:
        raise MethodologyError([f"include: {unknown('part', name, parts)}"])
    return parts[name]
