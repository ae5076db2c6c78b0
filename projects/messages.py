"""Messages that are stored: a code and its values, put into words when they are shown.

A module declares its own messages, each as a whole sentence, and calls one to give it values:

    RESET = message_template("counter_reset", "{channel} was reset on {day}.")
    message = RESET(channel=Name("channel", "gas"), day=date(2024, 5, 10))

`str(message)` is in the reader's language. This module needs no Django, so that the engine can
use it; the application hands it Django's translator with `translate_with`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

import msgspec
from msgspec import Struct

from projects.notation import MISSING, fixed, quantity, significant, unit_text

# The functions below whose arguments are to be translated, as xgettext's --keyword wants them.
TRANSLATION_KEYWORDS = ("message_template:2", "plural_template:2,3", "translatable")
MOST_NAMES = 6

Names = Mapping[tuple[str, str], str]  # what people call a record, by its kind and key
Kind = TypeVar("Kind")


def translatable(text: str) -> str:
    """Mark a text for translation, and return it unchanged. Show it as a `Term`."""
    return text


class _Value(Struct, frozen=True, omit_defaults=True, tag_field="type", tag=str.lower):
    pass


class Quantity(_Value, frozen=True):
    value: float | None
    unit: str = ""
    digits: int = 4  # significant ones
    decimals: int | None = None  # in place of `digits`


class Day(_Value, frozen=True):
    day: date


class Name(_Value, frozen=True):
    """A record, shown by its name where the caller knows it, else by `label`, else by its key."""

    kind: str  # such as "channel", "asset", "meter" or "parameter"
    key: str
    label: str = ""


class Term(_Value, frozen=True):
    """A text from a fixed list, such as a state or a model's name, translated when shown."""

    text: str


class Message(_Value, frozen=True):
    code: str
    values: "dict[str, Value]" = {}
    template: str = ""  # only where the sentence is data, as in a methodology's file

    def __str__(self) -> str:
        return in_words(self)

    def __hash__(self) -> int:
        return hash(self.code)


Item = str | int | float | Quantity | Day | Name | Term | Message | None
Value = Item | tuple[Item, ...]


@dataclass(frozen=True)
class Template:
    code: str
    text: str
    plural: str = ""

    def __call__(self, **values: object) -> Message:
        """Take numbers, days, lists and this module's values. Anything else is kept as its text."""
        return Message(self.code, {name: _value(value) for name, value in values.items()})


_templates: dict[str, Template] = {}


def message_template(code: str, text: str) -> Template:
    """Declare a message. Its code is stored, so keep the code when the wording changes."""
    return _register(Template(code, text))


def plural_template(code: str, singular: str, plural: str) -> Template:
    """Declare a message whose form depends on its value `count`."""
    return _register(Template(code, singular, plural))


def _register(template: Template) -> Template:
    if _templates.setdefault(template.code, template) != template:
        raise ValueError(f"Two messages have the code {template.code}.")
    return template


_SENTENCES = "sentences"
_DAY = translatable("{day} {month} {year}")
_AND = translatable("{others} and {last}")
_AND_MORE = translatable("{others} and {count} more")
_MONTHS = (
    *(translatable("Jan"), translatable("Feb"), translatable("Mar"), translatable("Apr")),
    *(translatable("May"), translatable("Jun"), translatable("Jul"), translatable("Aug")),
    *(translatable("Sep"), translatable("Oct"), translatable("Nov"), translatable("Dec")),
)


def sentences(*parts: Message | None, separator: str = " ") -> Message:
    """Join whole sentences into one message, leaving out any that is None."""
    given = tuple(part for part in parts if part)
    if len(given) == 1:
        return given[0]
    return Message(_SENTENCES, {"parts": given, "separator": separator})


class _Language(NamedTuple):
    gettext: Callable[[str], str]
    ngettext: Callable[[str, str, int], str]


_ENGLISH = _Language(str, lambda singular, plural, count: singular if count == 1 else plural)
_languages = {"reader": _ENGLISH}


def translate_with(gettext: Callable[[str], str], ngettext: Callable[[str, str, int], str]) -> None:
    _languages["reader"] = _Language(gettext, ngettext)


def in_words(message: Message | str | None, names: Names | None = None, stored: str = "") -> str:
    """Return the message in the reader's language.

    `stored` is the text that was kept beside it. That is returned where there is no message, or
    this release does not know its code or needs other values for it.
    """
    if message is None:
        return stored
    try:
        return _Writer(_languages["reader"], names or {}).write(message)
    except (LookupError, ValueError):
        return stored or getattr(message, "code", "")


def in_english(message: object) -> str:
    """Return the text to keep beside a message, for scripts, searches and older releases."""
    return _Writer(_ENGLISH, {}).write(message) if isinstance(message, Message) else str(message)


def mapped(message: Message, kind: type[Kind], change: Callable[[Kind], Kind]) -> Message:
    """Return the message with each value of one kind changed, however deep it lies."""

    def visit(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(visit, value))
        if isinstance(value, Message):
            values = {name: visit(each) for name, each in value.values.items()}
            value = msgspec.structs.replace(value, values=values)
        return change(value) if isinstance(value, kind) else value

    changed: Message = visit(message)
    return changed


def with_names(message: Message, names: Names) -> Message:
    """Return the message with today's names in it, for a reader who will not have them."""

    def named(name: Name) -> Name:
        return Name(name.kind, name.key, names.get((name.kind, name.key), name.label))

    return mapped(message, Name, named)


def to_stored(message: object) -> dict[str, Any] | None:
    """Return a message as plain JSON values, and None for a finished text."""
    if not isinstance(message, Message):
        return None
    return msgspec.json.decode(msgspec.json.encode(message), type=dict)


def from_stored(stored: Mapping[str, Any] | None) -> Message | None:
    try:
        return msgspec.convert(stored, Message) if stored else None
    except msgspec.ValidationError:
        return None


def _value(value: object) -> Value:
    if isinstance(value, list | tuple):
        return tuple(_item(each) for each in value)
    return _item(value)


def _item(value: Any) -> Item:
    if isinstance(value, Quantity):  # numpy's numbers cannot be stored, nor can NaN
        return msgspec.structs.replace(value, value=_finite(value.value))
    if value is None or isinstance(value, Day | Name | Term | Message):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return _finite(float(value))
    if isinstance(value, date) and not isinstance(value, datetime):
        return Day(value)
    return str(value)


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


class _Writer(NamedTuple):
    language: _Language
    names: Names

    def write(self, value: Value) -> str:
        match value:
            case Message():
                return self._message(value)
            case tuple():
                return self._list([self.write(each) for each in value])
            case Quantity(float() | int() as number, unit, digits, decimals):
                if decimals is None:
                    return quantity(number, unit, digits)
                return f"{fixed(number, decimals)} {unit_text(unit)}".strip()
            case Day(day):
                month = self.language.gettext(_MONTHS[day.month - 1])
                return self.language.gettext(_DAY).format(day=day.day, month=month, year=day.year)
            case Name(kind, key, label):
                return self.names.get((kind, key)) or label or key
            case Term(text):
                return self.language.gettext(text) if text else ""
            case int() | float():
                return significant(value, 6)
            case str():
                return value
        return MISSING

    def _message(self, message: Message) -> str:
        values = message.values
        parts, count = values.get("parts"), values.get("count")
        if message.code == _SENTENCES and isinstance(parts, tuple):
            return str(values["separator"]).join(self.write(part) for part in parts)
        if message.template:
            text = self.language.gettext(message.template)
        elif (template := _templates[message.code]).plural and isinstance(count, int):
            text = self.language.ngettext(template.text, template.plural, count)
        else:
            text = self.language.gettext(template.plural or template.text)
        return text.format_map({name: self.write(value) for name, value in values.items()})

    def _list(self, names: list[str]) -> str:
        if len(names) > MOST_NAMES:
            shown = names[: MOST_NAMES - 1]
            more = len(names) - len(shown)
            return self.language.gettext(_AND_MORE).format(others=", ".join(shown), count=more)
        if len(names) > 1:
            return self.language.gettext(_AND).format(others=", ".join(names[:-1]), last=names[-1])
        return "".join(names)
