"""What `strsolve-regex image` prints: the language of all that `re.sub` can return."""

from __future__ import annotations

import re
from typing import Final

from intervals.charset import CharSet
from smtlib_frontend.dialects.unicode import UNICODE, category
from smtlib_frontend.operators import MAX_CHAR
from strsolve.algebra.characters import ALL_CHARS
from strsolve.api.expressions import String
from strsolve.api.formulas import term_of
from strsolve.api.regexes import sub
from strsolve.automata.char_automata import ANY_WORD, reduced
from strsolve.automata.minimal import minimal_dfa
from strsolve.automata.sfa import SFA
from strsolve.automata.sft import SFT, image
from strsolve.automata.to_regex import regex_of
from strsolve.backtracking.terms import of_pattern_function
from strsolve.pattern import pattern_within
from strsolve.regex.builder import RegexBuilder
from strsolve.regex.languages import Languages
from strsolve.regex.node import Node

_STEPS_TO_MINIMISE: Final = 500_000
_IDEOGRAPH: Final = 0x20000


def image_pattern(
    pattern: str, replacement: str, flags: int, timeout: float | None
) -> tuple[str, bool]:
    """A pattern for the outputs, and whether it matches nothing else."""
    try:
        term = term_of(sub(pattern, replacement, String("subject"), flags=flags))
    except (re.error, IndexError) as error:
        raise ValueError(f"malformed pattern or replacement: {error}") from None
    is_exact = True

    def outputs(regexes: RegexBuilder) -> Node:
        nonlocal is_exact
        budget = regexes.budget
        function = of_pattern_function(Languages(budget), term)
        is_exact = isinstance(function, SFT)
        sfa = (
            image(function, ANY_WORD, budget)
            if isinstance(function, SFT)
            else function.image(ANY_WORD)
        )
        sfa = reduced(sfa, budget)
        with budget.at_most(_STEPS_TO_MINIMISE):
            sfa = min(minimal_dfa(sfa, budget), sfa, key=lambda each: each.size() + (each is sfa))
        edges = [[(_widened(label), target) for label, target in row] for row in sfa.edges]
        return regex_of(regexes, SFA(regexes.algebra, edges, sfa.initial, sfa.final))

    return pattern_within(outputs, timeout), is_exact


def _widened(label: CharSet) -> CharSet:
    """Transducers end at U+2FFFF. Past it, a character acts as the like of it does before."""
    beyond = UNICODE - ALL_CHARS
    if _IDEOGRAPH in label:
        label |= beyond & category(r"\w")
    return label | beyond - category(r"\w") if MAX_CHAR in label else label
