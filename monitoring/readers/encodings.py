"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from monitoring.readers.code_pages import latin_code_page
from monitoring.readers.errors import ReadError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_OTHER_FORMATS = [
    (r"%PDF", "a PDF"),
    (r"(?i)\s*<(\?xml|!doctype|html|table|head|meta)", "a web page or XML"),
    (r'\s*(\{\s*"|\[\s*[\[{])', "JSON"),
    (r'"?TOB[123]"?,', "a Campbell binary table"),
]
_SAMPLE_BYTES = 200_000


def detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
        sample = data[: min(start, _SAMPLE_BYTES)] + data[start : start + _SAMPLE_BYTES]
        return _code_page(b"\n".join(s for s in sample.splitlines() if not s.isascii()))
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """General detectors need prose; a logger's file has few words, so likely pages go first."""
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a damaged byte or two
    high = len(re.findall(rb"[\x80-\xff]", sample))
    wide = re.findall(r"[^\x00-\x7f]", sample.decode("gb18030", "replace"))
    common = [
        c for c in wide if re.fullmatch(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", c.encode("gb18030"))
    ]
    if "\ufffd" not in wide and len(common) >= 0.7 * len(wide):
        return "gb18030"
    cyrillic = re.findall(r"(?<![A-Za-z])[А-яЁёІіЇїЄє]{2,}", sample.decode("cp1251", "replace"))
    if sum(map(len, cyrillic)) > 0.6 * high:
        return "cp1251"
    if latin := latin_code_page(sample):
        return latin
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    best = from_bytes(sample).best()
    return best.encoding if best else "cp1252"


def decode(data: bytes, encoding: str) -> str:
    """The text, with every line ending in LF. A damaged byte spoils only its own cell."""
    try:
        text = data.decode(encoding, "replace")
    except (LookupError, ValueError):
        raise ReadError(
            f'"{encoding}" is not an encoding. Give one such as utf-8, utf-16, cp1252 or gbk.'
        ) from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    _refuse_other_formats(text[:4000])
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _refuse_other_formats(head: str) -> None:
    kind = next((kind for start, kind in _OTHER_FORMATS if re.match(start, head)), None)
    if kind is None and len(re.findall(r"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        kind = "binary or packed"
    if kind:
        raise ReadError(
            f"The file is {kind}, not a table of readings. Export or save it as CSV, XLSX or ODS."
        )
