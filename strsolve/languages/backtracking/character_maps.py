"""The transducers of `str.translate` and of Python's case mappings."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Final

from intervals.charset import CharSet
from smtlib_frontend.dialects.tree import Look, OneOf, ParsedPattern, Repeat, Series
from smtlib_frontend.dialects.unicode import all_characters, cased_characters, set_of, set_where
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.languages.algebra.characters import ALL_CHARS, codes_of
from strsolve.languages.automata.sft import COPY, SFT, Output, compose
from strsolve.languages.backtracking.functions import substituting
from strsolve.languages.backtracking.marking import EVERY
from strsolve.languages.regex.languages import Languages

_SIGMA: Final = "\N{GREEK CAPITAL LETTER SIGMA}"
_FINAL_SIGMA: Final = "\N{GREEK SMALL LETTER FINAL SIGMA}"


def of_character_map(languages: Languages, term: Term) -> SFT:
    if term.op == "str.translate":
        return mapping(dict(zip(term.args[1].text, [arg.text for arg in term.args[2:]])))
    return _lowering() if term.op == "str.unicode_lower" else _case_map(term.op)


def mapping(table: Mapping[str, str]) -> SFT:
    """Characters that move by the same distance share an edge."""
    sources: dict[Output, list[str]] = {}
    for char, text in table.items():
        output = (COPY + ord(text) - ord(char),) if len(text) == 1 else tuple(codes_of(text))
        sources.setdefault(output, []).append(char)
    labels: dict[Output, CharSet] = {output: set_of(chars) for output, chars in sources.items()}
    labels[COPY,] = ALL_CHARS - set_of([char for char, text in table.items() if text != char])
    return SFT([[(label, output, 0) for output, label in labels.items() if label]], [0], {0: [()]})


@cache
def _case_map(op: str) -> SFT:
    function = {"str.unicode_upper": str.upper, "str.casefold": str.casefold}.get(op, str.lower)
    return mapping({char: function(char) for char in cased_characters()})


@cache
def _lowering() -> SFT:
    """A sigma that ends a word has a form of its own (The Unicode Standard, §3.13, Final_Sigma)."""
    cased, ignorable = _before_final_sigma(" "), _before_final_sigma("A")
    letter, skipped = OneOf(cased), Repeat(OneOf(ignorable - cased), 0, None)
    in_word = Look(Series((letter, skipped)), is_behind=True, is_positive=True)
    at_its_end = Look(Series((skipped, letter)), is_behind=False, is_positive=False)
    pattern = ParsedPattern(Series((in_word, OneOf(set_of(_SIGMA)), at_its_end)), False)
    budget = Budget()
    sigmas = substituting(pattern, EVERY, [_FINAL_SIGMA], budget)
    return compose(sigmas, _case_map("str.unicode_lower"), budget)


def _before_final_sigma(first: str) -> CharSet:
    """The characters between `first` and a sigma that make it final. Python lists them nowhere."""
    # The one capital whose lower case is longer would shift the columns; "I" is as cased.
    characters = all_characters().replace("\u0130", "I")
    lowered = (first + f"{_SIGMA} {first}".join(characters) + _SIGMA).lower()
    return set_where(map(_FINAL_SIGMA.__eq__, lowered[2::4]))
