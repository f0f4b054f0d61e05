"""Sets of code points by their properties.

Unicode's tables and the rules of case folding change between versions of Python, so the running
one is asked for them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import Final

from intervals.charset import CharSet, from_ranges, span
from smtlib_frontend.operators import MAX_CODE_POINT

UNICODE: Final = span(0, MAX_CODE_POINT)

_BLOCK: Final = 256


def set_of(characters: Iterable[str]) -> CharSet:
    return from_ranges([(ord(char), ord(char)) for char in characters])


def set_where(flags: Iterable[object]) -> CharSet:
    """The code points whose flag, which is a bool, is true."""
    runs = re.finditer(b"\1+", bytes(flags))  # type: ignore[arg-type]
    return from_ranges([(run.start(), run.end() - 1) for run in runs])


@cache
def category(escape: str, ascii_only: bool = False) -> CharSet:
    r"""The members of Python's `\d`, `\s` or `\w`, or of their opposites."""
    if escape.isupper():
        return UNICODE - category(escape.lower(), ascii_only)
    text = "".join(map(chr, range(128))) if ascii_only else all_characters()
    runs = re.finditer(escape + "+", text, re.ASCII if ascii_only else 0)
    return from_ranges([(run.start(), run.end() - 1) for run in runs])


def all_characters() -> str:
    """Written as UTF-32 a byte column at a time, which is far faster than a million `chr`s."""
    planes = (MAX_CODE_POINT + 1) >> 16
    data = bytearray(4 * (MAX_CODE_POINT + 1))
    data[0::4] = bytes(range(256)) * (256 * planes)
    data[1::4] = b"".join([bytes([byte]) * 256 for byte in range(256)]) * planes
    data[2::4] = b"".join([bytes([plane]) * 65536 for plane in range(planes)])
    return data.decode("utf-32-le", "surrogatepass")


@cache
def cased_characters() -> str:
    """Those that a case mapping changes or writes."""
    text = all_characters()
    found: set[str] = set()
    for start in range(0, len(text), _BLOCK):
        block = text[start : start + _BLOCK]
        if block.lower() != block.upper():
            for char in block:
                if char.lower() != char.upper():
                    found.update(char, char.lower(), char.upper())
    return "".join(sorted(found))


@cache
def cased_set() -> CharSet:
    return set_of(cased_characters())
