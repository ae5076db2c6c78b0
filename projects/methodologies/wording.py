"""Better wording and translations for a methodology whose own file must not change.

They are in wording/KEY.LANGUAGE.toml beside it. Each line gives a text of the methodology, and what
to show in its place: "Flare" = "Enclosed flare". So it serves every version that has that text,
and never one that has rewritten it. The English file serves where a language has no entry.
"""

import logging
import tomllib
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter
from typing import Any

import msgspec
from msgspec import Struct

from projects.errors import did_you_mean
from projects.methodologies import catalogue
from projects.methodologies.errors import MethodologyError
from projects.methodologies.methodology import Form, Methodology, Rule
from projects.methodologies.substance import PROSE

ENGLISH = "en"
WORDED = PROSE | {"waiver"}
# A file, and when it last changed, so that an edit is seen at once.
Stamped = tuple[tuple[Path, int], ...]

logger = logging.getLogger(__name__)


def worded(methodology: Methodology, language: str | None = None) -> Methodology:
    """Return the methodology as it is shown in this language. Its `text` stays as it is."""
    files = _files(language, methodology.key)
    return _worded(methodology, files) if files else methodology


def reworded(text: str, language: str | None = None) -> str | None:
    """Return what any methodology shows in place of this text, such as a stored check's."""
    return _entries(_files(language)).get(text)


def wording_faults(key: str) -> Iterator[str]:
    """Name each entry of a methodology's wording files that cannot be used."""
    versions = catalogue.versions(key) if key in catalogue.files() else []
    texts = {text for each in versions for text in _texts_of(each)}
    for path, _ in _all_files():
        if _key_and_language(path)[0] != key:
            continue
        try:
            entries = _read(path)
        except MethodologyError as error:
            yield from error.faults
            continue
        for text, better in entries.items():
            if text not in texts:
                yield f"{path.name}: No version has the text “{text}”.{did_you_mean(text, texts)}"
            elif not _fits(text, better):
                yield f"{path.name}: For “{text}”, write a text with the same names in braces."


def _files(language: str | None, key: str | None = None) -> Stamped:
    """Return the files that serve a language. Of two entries, the later one counts."""
    language = (language or ENGLISH).lower()
    languages = dict.fromkeys((ENGLISH, language.partition("-")[0], language))
    named = [(*_key_and_language(path), path, stamp) for path, stamp in _all_files()]
    return tuple(
        (path, stamp)
        for wanted in languages
        for its_key, its_language, path, stamp in named
        if its_language == wanted and key in (None, its_key)
    )


def _all_files() -> Stamped:
    """An installation may also word a bundled methodology, so its own files come last."""
    folder = catalogue.own_folder()
    own = sorted(folder.glob("wording/*.toml")) if folder else []
    return (*_bundled_files(), *((path, path.stat().st_mtime_ns) for path in own))


@cache
def _bundled_files() -> Stamped:
    return tuple((path, 0) for path in sorted(catalogue.BUNDLED.glob("wording/*.toml")))


def _key_and_language(path: Path) -> tuple[str, str]:
    key, _, language = path.stem.rpartition(".")
    return key, language.lower()


@lru_cache(maxsize=64)
def _entries(files: Stamped) -> Mapping[str, str]:
    """A faulty file or entry is left out: wording must never stop a project."""
    entries: dict[str, str] = {}
    for path, _ in files:
        try:
            entries |= {text: better for text, better in _read(path).items() if _fits(text, better)}
        except MethodologyError as error:
            logger.warning("The wording in %s is left out. %s", path, error)
    return entries


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise MethodologyError([f"{path.name} cannot be read as TOML: {error}."]) from error


def _fits(text: str, better: object) -> bool:
    if not isinstance(better, str) or not better.strip():
        return False
    try:
        return _names_in(better) == _names_in(text)
    except ValueError:
        return False


def _names_in(text: str) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


@lru_cache(maxsize=32)
def _worded(methodology: Methodology, files: Stamped) -> Methodology:
    entries = _entries(files)
    return _with_texts(methodology, lambda text: entries.get(text, text))


def _texts_of(methodology: Methodology) -> list[str]:
    texts = []

    def note(text: str) -> str:
        texts.append(text)
        return text

    _with_texts(methodology, note)
    return texts


def _with_texts(methodology: Methodology, word: Callable[[str], str]) -> Methodology:
    """Return a copy in which each text for people has gone through `word`."""

    def visit(value: Any, is_text: bool = False) -> Any:
        if isinstance(value, str):
            return word(value) if is_text and value else value
        if isinstance(value, Form):
            return value._replace(case=visit(value.case))
        if isinstance(value, Rule):
            return value._replace(check=visit(value.check))
        if isinstance(value, Struct):
            fields = msgspec.structs.asdict(value)
            return type(value)(**{name: visit(v, name in WORDED) for name, v in fields.items()})
        if isinstance(value, dict):
            return {key: visit(each) for key, each in value.items()}
        if isinstance(value, tuple):
            return tuple(visit(each, is_text) for each in value)
        return value

    shown: Methodology = visit(msgspec.structs.replace(methodology, text=""))
    return msgspec.structs.replace(shown, text=methodology.text)
