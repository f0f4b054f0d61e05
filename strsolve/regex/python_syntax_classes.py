"""Python's character classes as sets of code points, and back as text.

Unicode's tables and the rules of case folding change between versions of Python, so the running
`re` is asked for them.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import Final

from intervals.charset import EMPTY, CharSet, from_ranges, single, span

MAX_CODE_POINT: Final = 0x10FFFF
UNICODE: Final = span(0, MAX_CODE_POINT)

_BLOCK: Final = 256
_LONGEST_TEXT: Final = 60
# A set with fewer ranges holds none of Unicode's \d, \s and \w.
_RANGES_OF_A_CATEGORY: Final = 8


@cache
def category(escape: str, ascii_only: bool = False) -> CharSet:
    r"""The members of `\d`, `\s` or `\w`, or of their opposites."""
    if escape.isupper():
        return UNICODE - category(escape.lower(), ascii_only)
    text = "".join(map(chr, range(128))) if ascii_only else _all_characters()
    runs = re.finditer(escape + "+", text, re.ASCII if ascii_only else 0)
    return from_ranges([(run.start(), run.end() - 1) for run in runs])


def ignoring_case(members: CharSet, matches: Callable[[str], object]) -> CharSet:
    """`members`, corrected by `matches` on every character that a case mapping touches."""
    cased, cased_set = _cased_characters()
    return (members - cased_set) | from_ranges([(ord(c), ord(c)) for c in cased if matches(c)])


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


def _all_characters() -> str:
    """Written as UTF-32 a byte column at a time, which is far faster than a million `chr`s."""
    planes = (MAX_CODE_POINT + 1) >> 16
    data = bytearray(4 * (MAX_CODE_POINT + 1))
    data[0::4] = bytes(range(256)) * (256 * planes)
    data[1::4] = b"".join([bytes([byte]) * 256 for byte in range(256)]) * planes
    data[2::4] = b"".join([bytes([plane]) * 65536 for plane in range(planes)])
    return data.decode("utf-32-le", "surrogatepass")


@cache
def _cased_characters() -> tuple[str, CharSet]:
    text = _all_characters()
    found: set[str] = set()
    for start in range(0, len(text), _BLOCK):
        block = text[start : start + _BLOCK]
        if block.lower() != block.upper():
            for char in block:
                if char.lower() != char.upper():
                    found.update(char, char.lower(), char.upper())
    return "".join(sorted(found)), from_ranges([(ord(char), ord(char)) for char in found])
