"""Makes one self-contained text from a methodology file and the files that it builds on.

A file is laid over what it builds on, in this order, and the later value of a key wins:
`based_on`, `take`, `include`, `leave_out`, the file's own tables, `extend`.
"""

import tomllib
from copy import deepcopy
from functools import lru_cache
from pathlib import Path

import tomli_w

from projects.errors import unknown
from projects.methodologies.asset_groups import expand_groups
from projects.methodologies.errors import MethodologyError
from projects.methodologies.merging import Tables, extend, is_table, leave_out, merge, select

BUNDLED = Path(__file__).with_name("bundled")

COMPOSING_KEYS = ("based_on", "take", "leave_out", "extend", "asset_groups")
# These describe one version, so a file that builds on it does not inherit them.
NOT_INHERITED = ("version", "changes")

HEADING = "# Composed from {name} and the files that it builds on. It needs no other file.\n"


def composed_text(path: Path) -> str:
    """Return the text that a run stores. Raises MethodologyError."""
    joined = _joined_text(path)
    if joined is not None:
        return joined
    tables = _compose(path, included=set(), chain=())
    expand_groups(tables)
    if "parts" in tables:
        tables["include"] = list(tables["parts"])
    return HEADING.format(name=path.name) + tomli_w.dumps(tables, multiline_strings=True)


def _joined_text(path: Path) -> str | None:
    """Return the file followed by its parts, word for word, if no file changes another."""
    text, tables = _read(path), _tables_of(path)
    part_paths = [_part_path(name, path.parent) for name in _lacking_parts(path, tables)]
    parts = [_tables_of(part_path) for part_path in part_paths]
    if any(key in each for each in (tables, *parts) for key in COMPOSING_KEYS):
        return None
    if not all(is_table(value) for part in parts for value in part.values()):
        return None  # After the file's last table, such a key would fall into that table.
    joined = "\n".join([text, *map(_read, part_paths)])
    try:
        _parsed(joined)
    except tomllib.TOMLDecodeError:
        return None  # Each file is valid, so two of them set the same table.
    return joined


def _compose(path: Path, included: set[str], chain: tuple[Path, ...]) -> Tables:
    """`included` holds the parts that are in already. `chain` leads to this file."""
    if path in chain:
        names = " → ".join(each.name for each in (*chain, path))
        raise MethodologyError([f"The files build on each other in a circle: {names}."])
    chain = (*chain, path)
    own = deepcopy(_tables_of(path))
    included.update(own.get("parts", ()))
    tables: Tables = {}
    if "based_on" in own:
        base = _methodology_path(own.pop("based_on"), path.parent, "based_on")
        tables = _compose(base, included, chain)
        for key in NOT_INHERITED:
            tables.pop(key, None)
    for name, wanted in _pop_table(path, own, "take").items():
        lender = _compose(_methodology_path(name, path.parent, "take"), set(), chain)
        merge(tables, select(lender, wanted, f"{path.name}: take.{name}"))
    for name in _lacking_parts(path, own):
        if name not in included:
            included.add(name)
            merge(tables, _compose(_part_path(name, path.parent), included, chain))
    own.pop("include", None)
    leave_out(tables, _pop_table(path, own, "leave_out"), f"{path.name}: leave_out")
    additions = _pop_table(path, own, "extend")
    merge(tables, own)
    # A part may add to a list of the file that includes it, so additions wait for that file.
    extend(tables.setdefault("extend", {}), additions, f"{path.name}: extend")
    if path.parent.name != "parts" or len(chain) == 1:
        extend(tables, tables.pop("extend"), f"{path.name}: extend")
    return tables


def _pop_table(path: Path, tables: Tables, key: str) -> Tables:
    table = tables.pop(key, {})
    if not isinstance(table, dict):
        raise MethodologyError([f"{path.name}: Write {key} as a table: [{key}]."])
    return table


def _lacking_parts(path: Path, tables: Tables) -> list[str]:
    names, present = tables.get("include", []), tables.get("parts", {})
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise MethodologyError([f"{path.name}: include: Write a list of names in quotes."])
    if not isinstance(present, dict):
        raise MethodologyError([f"{path.name}: Write parts as tables: [parts.NAME]."])
    return [name for name in names if name not in present]


def _home(folder: Path) -> Path:
    """Return the folder of the methodologies, also when asked from one of their parts."""
    return folder.parent if folder.name == "parts" else folder


def _part_path(name: str, folder: Path) -> Path:
    homes = (BUNDLED, _home(folder))
    parts = {path.stem: path for home in homes for path in sorted(home.glob("parts/*.toml"))}
    if name not in parts:
        raise MethodologyError([f"include: {unknown('part', name, parts)}"])
    return parts[name]


def _methodology_path(name: object, folder: Path, place: str) -> Path:
    """No installed file replaces a bundled one."""
    homes = (_home(folder), BUNDLED)
    files = {path.stem: path for home in homes for path in sorted(home.glob("*.toml"))}
    if not isinstance(name, str) or name not in files:
        raise MethodologyError([f"{place}: {unknown('methodology file', name, files)}"])
    return files[name]


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise MethodologyError([f"{path} cannot be read as UTF-8 text: {error}."]) from error


def _tables_of(path: Path) -> Tables:
    try:
        return _parsed(_read(path))
    except tomllib.TOMLDecodeError as error:
        raise MethodologyError([f"{path.name}: The file is not valid TOML: {error}."]) from error


@lru_cache(maxsize=64)
def _parsed(text: str) -> Tables:
    return tomllib.loads(text)
