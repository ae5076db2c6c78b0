"""The methodologies on offer: those that ship with the product, and an installation's own.

KEY.toml is a methodology's first version. A later one is a file beside it: KEY.v2.toml.
"""

import logging
import os
import re
import tomllib
from functools import cache
from pathlib import Path

from projects.errors import unknown
from projects.methodologies.composing import BUNDLED as BUNDLED
from projects.methodologies.composing import composed_text
from projects.methodologies.errors import MethodologyError
from projects.methodologies.loading import parse
from projects.methodologies.methodology import Methodology

LATER_VERSION = re.compile(r"(?P<key>.+)\.v(?P<version>[1-9][0-9]*)")
# Stands for KEY.toml, whatever version its author has written in it.
FIRST = ""

logger = logging.getLogger(__name__)


def files() -> dict[str, Path]:
    """Return each key's first file."""
    return {key: by_version[FIRST] for key, by_version in _all_files().items()}


def version_files(key: str) -> dict[str, Path]:
    """Return a key's files by version, oldest first. The first is under FIRST."""
    if key in _bundled_files():
        return _bundled_files()[key]
    if key not in (known := _all_files()):
        raise MethodologyError([unknown("methodology", key, known)])
    return known[key]


def own_folder() -> Path | None:
    """Return the folder of the installation's own methodologies, if it has one."""
    folder = os.environ.get("MRV_METHODOLOGY_DIR")
    return Path(folder) if folder else None


def _all_files() -> dict[str, dict[str, Path]]:
    """No installed file replaces a bundled one, or adds a version to it."""
    folder = own_folder()
    found = dict(_bundled_files())
    for key, by_version in _files_in(folder).items() if folder else ():
        found.setdefault(key, by_version)
    return found


@cache
def _bundled_files() -> dict[str, dict[str, Path]]:
    return _files_in(BUNDLED)


def _files_in(folder: Path) -> dict[str, dict[str, Path]]:
    named = [(*_key_and_version(path), path) for path in folder.glob("*.toml")]
    found: dict[str, dict[str, Path]] = {}
    for key, version, path in sorted(named, key=lambda each: (each[0], int(each[1] or 0))):
        found.setdefault(key, {})[version] = path
    return found


def _key_and_version(path: Path) -> tuple[str, str]:
    later = LATER_VERSION.fullmatch(path.stem)
    if later and path.with_name(f"{later['key']}.toml").exists() and not _is_own_key(path):
        return later["key"], later["version"]
    return path.stem, FIRST


def _is_own_key(path: Path) -> bool:
    """Before there were versions, a key such as solar.v2 could name a methodology of its own."""
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig")).get("key") == path.stem
    except (OSError, ValueError):
        return False  # Loading it names the fault.


@cache
def _bundled(path: Path) -> Methodology:
    return load(path)


def _opened(path: Path) -> Methodology:
    """An installation's own file is read each time, as its author may be editing it."""
    return _bundled(path) if path.parent == BUNDLED else load(path)


def get(key: str, version: str | None = None) -> Methodology:
    """Return that version of a methodology, or without one the newest."""
    return _opened(version_files(key)[file_version(key, version)])


def file_version(key: str, version: str | None = None) -> str:
    """Return what a project stores for this version: FIRST, or a later file's number."""
    by_version = version_files(key)
    if version is None:
        return list(by_version)[-1]
    if version in by_version:
        return version
    first = _opened(by_version[FIRST]).version
    if version == first:
        return FIRST
    known = ", ".join(each or first for each in by_version)
    raise MethodologyError([f"{key} has no version “{version}”. Its versions are: {known}."])


def versions(key: str) -> list[Methodology]:
    """Return every version of a methodology that can be loaded, oldest first."""
    usable = []
    for path in version_files(key).values():
        try:
            usable.append(_opened(path))
        except MethodologyError as error:
            logger.warning("The methodology %s is left out. %s", path, error)
    return usable


def later_versions(methodology: Methodology) -> list[Methodology]:
    """Return the versions that supersede this one, oldest first."""
    if methodology.key not in _all_files():
        return []
    numbers = list(version_files(methodology.key))[1:]
    if methodology.version in numbers:
        numbers = numbers[numbers.index(methodology.version) + 1 :]
    if not numbers:
        return []
    return [each for each in versions(methodology.key) if each.version in numbers]


def available() -> dict[str, Methodology]:
    """Return the newest version of each. A faulty file is logged and left out."""
    return {key: usable[-1] for key in _all_files() if (usable := versions(key))}


def load(path: Path) -> Methodology:
    """Reads a file together with the files that it builds on."""
    methodology = parse(composed_text(path))
    _require_fitting_name(path, methodology)
    return methodology


def _require_fitting_name(path: Path, methodology: Methodology) -> None:
    key, version = methodology.key, methodology.version
    if path.stem == key:
        return
    later = LATER_VERSION.fullmatch(path.stem)
    if not later or later["key"] != key:
        cure = f"Name the file {key}.toml, after its key, or a later version {key}.v2.toml."
        raise MethodologyError([f"key: {cure}"])
    if version != later["version"]:
        cure = f'Write version = "{later["version"]}", as in the name {path.name}.'
        raise MethodologyError([f"version: {cure}"])
    if not (first := path.with_name(f"{key}.toml")).exists():
        raise MethodologyError([f"key: Keep the first version, {first.name}, beside {path.name}."])
