"""The wording of errors about names and characters. Imported only when there is one."""

from __future__ import annotations

import unicodedata
from difflib import get_close_matches
from itertools import islice

from smtlib_frontend.hints import Final, Iterable
from smtlib_frontend.spelling import SYMBOL_CHARACTERS

_LONGEST_QUOTATION: Final = 60
_MOST_CANDIDATES: Final = 1000
_MOST_COMPARISONS: Final = 30

# Names that other solvers read, by the reason that they are refused. A name that ends in `*` stands
# for any continuation.
_UNSUPPORTED: Final = {
    "only some operators on sets are supported": "set.*",
    "bags are not supported": "Bag bag bag.*",
    "tuples are not supported": "Tuple tuple tuple.*",
    "higher-order functions are not supported": "-> map as-array",
    "a lambda can only be the function of a map or a fold over a sequence": "lambda",
    "polymorphic functions are not supported": "declare-sort-parameter",
    "codatatypes are not supported": "declare-codatatype declare-codatatypes",
    "an irrational number is printed, but cannot be read": "root-obj",
}


def quotation(token: str) -> str:
    return "'" + token[:_LONGEST_QUOTATION] + ("...'" if len(token) > _LONGEST_QUOTATION else "'")


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    candidates = list(islice(known, _MOST_CANDIDATES))
    for reason, names in _UNSUPPORTED.items():
        for pattern in names.split():
            if name == pattern or (pattern.endswith("*") and name.startswith(pattern[:-1])):
                return f"unsupported {kind} {quotation(name)}: {reason}"
    similar = [candidate for candidate in candidates if candidate.lower() == name.lower()]
    if len(candidates) > _MOST_COMPARISONS:
        # difflib is slow, and a script may have thousands of errors.
        letters = set(name)
        candidates.sort(key=lambda candidate: len(letters.symmetric_difference(candidate)))
        del candidates[_MOST_COMPARISONS:]
    similar = similar or get_close_matches(name[:_LONGEST_QUOTATION], candidates, 1)
    suggestion = f"; did you mean {quotation(similar[0])}?" if similar else ""
    return f"unknown {kind} {quotation(name)}{suggestion}"


def describe_character(char: str) -> str:
    code = "U+" + hex(ord(char))[2:].upper().zfill(4)
    return f"{code} {unicodedata.name(char, '')}".strip()


def stray_character(token: str) -> tuple[int, str] | None:
    """The offset of a character that belongs only in a literal, and a message that names it."""
    if token[0] in "\"|'" or (token.isascii() and token.isprintable()):
        return None
    for offset, char in enumerate(token):
        if char in SYMBOL_CHARACTERS or char.isalnum() or "!" <= char <= "~":
            continue
        advice = "it is allowed only in a string literal or between bars"
        if unicodedata.category(char) in ("Pi", "Pf") or char == "\u201e":
            advice = 'write a straight double quote (") for this curly quote'
        elif char in "\u00a0\u2007\u202f":
            advice = "write an ordinary space for this non-breaking space"
        elif char.isspace():
            advice = "write an ordinary space"
        return offset, f"unexpected character {describe_character(char)}: {advice}"
    return None
