"""Tells the code pages of Latin alphabets apart, from the few words of a logger's header."""

import re

# For each code page, the letters of each language that is written in it.
_ALPHABETS = {
    "cp1252": ["äöüß", "àâæçéèêëîïôœùûü", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "åäöæøé"],
    "cp1250": [
        "ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ",
    ],
    "cp1254": ["çğıöşüâİ"],
}  # fmt: skip
# Some words are possible in either: Czech "Průtok" is "Prùtok" in cp1252.
_TELLING_WORDS = re.compile(
    r"průt|průměr|spotřeb|\bčas|měř|měs[íi]c|odběr|příkon|počet|počít|činn|elektř|vstupní|"
    r"objętoś|stęż|prędk|ciepł|częst|napię|miesią|hőm|\bidő|\bmérő|\berő|količ|potroš|\bdată|"
    r"temperatură|măsur|cantităţ|sıcak|basınç|akış|değer"
)
_SIGNS = "°µ²³§±·×€–—’‘“”„«»®©™‰\xa0"


def latin_code_page(sample: bytes) -> str | None:
    """Return the code page in which the text is of one language. Western Europe's wins a tie."""
    sample = re.sub(rb"(?<=[mM])[\xb2\xb3](?![a-gi-z])", b"", sample)  # m³ is "mł" in cp1250
    texts = {page: sample.decode(page, "replace") for page in _ALPHABETS}
    fitting = [page for page, text in texts.items() if _is_of_one_language(text, page)]
    telling = [page for page in fitting if _TELLING_WORDS.search(texts[page].lower())]
    return next(iter(telling + fitting), None)


def _is_of_one_language(text: str, page: str) -> bool:
    if re.search(r"[A-Za-z]³|[³±][a-z]|[œŒ](?![uiUI])", text):
        return False
    signs = _SIGNS + ("ºª" if page == "cp1252" else "")
    letters = {each for each in set(text) if not each.isascii() and each not in signs}
    return any(letters <= {*alphabet, *alphabet.upper()} for alphabet in _ALPHABETS[page])
