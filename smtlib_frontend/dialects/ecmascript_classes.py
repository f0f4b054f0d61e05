"""ECMAScript's character classes and case folding (ECMA-262, 11th edition, §21.2.2)."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import groupby
from typing import Final

from intervals.charset import CharSet, from_ranges, span
from smtlib_frontend.dialects.tree import PatternError
from smtlib_frontend.dialects.unicode import (
    UNICODE,
    all_characters,
    cased_characters,
    category,
    set_of,
    set_where,
)

LINE_ENDS: Final = set_of("\n\r\u2028\u2029")

_SPACES: Final = (
    LINE_ENDS | set_of("\t\v\f \xa0\u1680\u202f\u205f\u3000\ufeff") | span(0x2000, 0x200A)
)
_CATEGORY_NAMES: Final = """
    L Letter  Lu Uppercase_Letter  Ll Lowercase_Letter  Lt Titlecase_Letter  LC Cased_Letter
    Lm Modifier_Letter  Lo Other_Letter  M Mark  M Combining_Mark  Mn Nonspacing_Mark
    Mc Spacing_Mark  Me Enclosing_Mark  N Number  Nd Decimal_Number  Nd digit  Nl Letter_Number
    No Other_Number  P Punctuation  P punct  Pc Connector_Punctuation  Pd Dash_Punctuation
    Ps Open_Punctuation  Pe Close_Punctuation  Pi Initial_Punctuation  Pf Final_Punctuation
    Po Other_Punctuation  S Symbol  Sm Math_Symbol  Sc Currency_Symbol  Sk Modifier_Symbol
    So Other_Symbol  Z Separator  Zs Space_Separator  Zl Line_Separator  Zp Paragraph_Separator
    C Other  Cc Control  Cc cntrl  Cf Format  Cs Surrogate  Co Private_Use  Cn Unassigned
"""
_BINARY_PROPERTIES: Final[dict[str, Callable[[], CharSet]]] = {
    "any": lambda: UNICODE,
    "ascii": lambda: span(0, 0x7F),
    "ascii_hex_digit": lambda: set_of("0123456789ABCDEFabcdef"),
    "assigned": lambda: UNICODE - _in_categories("Cn"),
    "lowercase": lambda: set_where(map(str.islower, all_characters())),
    "uppercase": lambda: set_where(map(str.isupper, all_characters())),
    "white_space": lambda: (_SPACES - set_of("\ufeff")) | set_of("\x85"),
}


def escape_class(letter: str, fold: Callable[[str], str]) -> CharSet:
    r"""The members of `\d`, `\s` or `\w`, or of their opposites."""
    if letter.isupper():
        return UNICODE - escape_class(letter.lower(), fold)
    return _SPACES if letter == "s" else closed_under(fold, category("\\" + letter, True))


@cache
def with_property(name: str) -> CharSet:
    r"""The members of `\p{name}`. As in OSTRICH, the name may be in either case."""
    kind, _, value = name.lower().rpartition("=")
    if not kind and value in _BINARY_PROPERTIES:
        return _BINARY_PROPERTIES[value]()
    words = _CATEGORY_NAMES.split()
    codes = {word.lower(): words[index & ~1] for index, word in enumerate(words)}
    if kind not in ("", "gc", "general_category") or value not in codes:
        raise PatternError(f"the Unicode property \\p{{{name}}} is not supported")
    return _in_categories(("Lu", "Ll", "Lt") if codes[value] == "LC" else codes[value])


def _in_categories(prefixes: str | tuple[str, ...]) -> CharSet:
    return from_ranges([run for code, run in _category_runs() if code.startswith(prefixes)])


def upper_fold(char: str) -> str:
    """Canonicalize, without the flag `u`."""
    upper = char.upper()
    is_kept = len(upper) > 1 or (upper.isascii() and not char.isascii()) or char > "\uffff"
    return char if is_kept else upper


def simple_fold(char: str) -> str:
    """A key that two characters share if Canonicalize, with the flag `u`, makes them equal.

    Since Unicode 15.1, simple folding joins just those characters that full folding joins.
    """
    return char.casefold()


@lru_cache(maxsize=1024)
def closed_under(fold: Callable[[str], str], members: CharSet) -> CharSet:
    """The characters that fold as some member does."""
    if fold is str:
        return members
    touched = [alike for alike in _alike(fold) if any(ord(char) in members for char in alike)]
    return members | set_of("".join(touched))


@cache
def _alike(fold: Callable[[str], str]) -> list[str]:
    return ["".join(chars) for _, chars in groupby(sorted(cased_characters(), key=fold), fold)]


@cache
def _category_runs() -> list[tuple[str, tuple[int, int]]]:
    runs = []
    start = 0
    for code, run in groupby(map(unicodedata.category, all_characters())):
        size = len(list(run))
        runs.append((code, (start, start + size - 1)))
        start += size
    return runs
