"""What `strsolve-regex image` prints: the language of all that `re.sub` can return."""

from __future__ import annotations

import re
from typing import Final

from smtlib_frontend.operators import MAX_CODE_POINT
from strsolve.api.expressions import String
from strsolve.api.formulas import term_of
from strsolve.api.regexes import sub
from strsolve.languages.automata.char_automata import any_word, reduced
from strsolve.languages.automata.minimal import minimal_dfa
from strsolve.languages.automata.sfa import SFA
from strsolve.languages.automata.sft import SFT, image
from strsolve.languages.automata.to_regex import regex_of
from strsolve.languages.backtracking.terms import of_pattern_function
from strsolve.languages.regex.builder import RegexBuilder
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import Node
from strsolve.pattern import pattern_within

_STEPS_TO_MINIMISE: Final = 500_000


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
        languages = Languages(budget, MAX_CODE_POINT)
        function = of_pattern_function(languages, term)
        is_exact = isinstance(function, SFT)
        words = any_word(languages)
        sfa = image(function, words, budget) if isinstance(function, SFT) else function.image(words)
        sfa = reduced(sfa, budget)
        with budget.at_most(_STEPS_TO_MINIMISE):
            sfa = min(minimal_dfa(sfa, budget), sfa, key=lambda each: each.size() + (each is sfa))
        return regex_of(regexes, SFA(regexes.algebra, sfa.edges, sfa.initial, sfa.final))

    return pattern_within(outputs, timeout), is_exact
