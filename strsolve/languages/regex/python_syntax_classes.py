"""Sets of code points as Python's character classes."""

from __future__ import annotations

from typing import Final

from intervals.charset import EMPTY, CharSet, single
from smtlib_frontend.dialects.unicode import UNICODE, category

_LONGEST_TEXT: Final = 60
# A set with fewer ranges holds none of Unicode's \d, \s and \w.
_RANGES_OF_A_CATEGORY: Final = 8


def class_text(members: CharSet) -> str:
    """A label for a drawing: Python's syntax, or `any`. A very long one ends in an ellipsis."""
    if members == UNICODE:
        return "any"
    return "[ ]" if members == single(ord(" ")) else _one_class(members, _LONGEST_TEXT)


def class_pattern(members: CharSet) -> str:
    """A short pattern for one of the members, to which a quantifier can be added."""
    if members == UNICODE:
        return r"[\s\S]"
    spellings = [_one_class(members)]
    if len(spellings[0]) > _LONGEST_TEXT:
        # One class can add characters to a category or take some away, but not both.
        for named in map(category, (r"\w", r"\d", r"\s")):
            if members & named and members - named:
                spellings.append(f"({_one_class(members & named)}|{_one_class(members - named)})")
    return min(spellings, key=len)


def _one_class(members: CharSet, longest: int | None = None) -> str:
    if len(members) == 1:
        return _escaped(members.first(), "\\.^$*+?{}[]|()")
    inside, outside = _class_items(members), _class_items(UNICODE - members)
    if len(inside) == 1 and inside[0] in (r"\d", r"\D", r"\s", r"\S", r"\w", r"\W"):
        return inside[0]
    items = min(inside, ["^", *outside], key=lambda spelling: len("".join(spelling)))
    text = ""
    for item in items:
        if longest is not None and len(text) > longest:
            return f"[{text}…]"
        text += item
    return f"[{text}]"


def _class_items(members: CharSet) -> list[str]:
    items = []
    named = EMPTY
    if len(members.ranges()) >= _RANGES_OF_A_CATEGORY:
        for escape in (r"\D", r"\S", r"\W", r"\w", r"\d", r"\s"):
            if category(escape) - named and not category(escape) - members:
                items.append(escape)
                named |= category(escape)
    for low, high in (members - named).ranges():
        ends = [_escaped(code, "\\[]^-") for code in sorted({low, high})]
        items.append(("-" if high > low + 1 else "").join(ends))
    return items


def _escaped(code: int, special: str) -> str:
    char = chr(code)
    if char in special:
        return "\\" + char
    return char if char.isascii() and char.isprintable() or char.isalnum() else ascii(char)[1:-1]
