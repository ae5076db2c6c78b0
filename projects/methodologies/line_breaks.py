"""Long formulas over several lines, which MathML does not do by itself."""

from xml.etree import ElementTree

from projects.methodologies.typeset import math


def wrapping(formula: str) -> str:
    """For the screen, whose stylesheet breaks lines between the pieces."""
    if not formula:
        return ""
    # A sign beside nothing but text would count as one large sign, and lose its spacing.
    return math("".join(f"<mrow>{_written(each)}<mi></mi></mrow>" for each in _pieces(formula)))


def in_lines(formula: str, most_letters: int) -> list[str]:
    """For paper: a formula for each line."""
    lines, letters = [""], 0
    for piece in _pieces(formula):
        own = sum(map(_width_in_letters, piece))
        if letters and letters + own > most_letters:
            lines, letters = [*lines, '<mspace width="2em"/>'], 0
        lines[-1], letters = lines[-1] + _written(piece), letters + own
    return [math(line) for line in lines]


def _pieces(formula: str) -> list[list[ElementTree.Element]]:
    """Cut before each sign that stands outside fractions, sums and tall brackets."""
    found: list[list[ElementTree.Element]] = []
    for element in ElementTree.fromstring(formula):
        if not found or (element.tag == "mo" and element.text != ","):
            found.append([])
        if element.tag == "mo":
            element.set("form", "infix")  # or, first in its piece, it would lose its spacing
        found[-1].append(element)
    return found


def _written(piece: list[ElementTree.Element]) -> str:
    return "".join(ElementTree.tostring(each, "unicode") for each in piece)


def _width_in_letters(element: ElementTree.Element) -> int:
    parts = [_width_in_letters(each) for each in element]
    if element.tag in ("mfrac", "munder", "mtable"):
        return max(parts)
    return sum(parts) + len(element.text or "") + (element.tag == "mo")
