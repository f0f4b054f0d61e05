"""Where the evaluator splits a text, against a search that asks `re` about every factor."""

import re
from itertools import product

import pytest

from smtlib_frontend.dialects.literals import read_pattern_literals
from strsolve.base.budget import Budget
from strsolve.verify.evaluator.dialects import _language
from strsolve.verify.evaluator.matching import around_matches
from strsolve.verify.evaluator.patterns import Patterns

TEXTS = ["".join(letters) for size in range(7) for letters in product("ab", repeat=size)]


def by_brute_force(text, source, every, longest):
    for start in range(len(text) + 1):
        ends = range(start + every, len(text) + 1)
        ends = [end for end in ends if re.fullmatch(source, text[start:end])]
        if ends:
            rest = text[ends[-1 if longest else 0] :]
            return [
                text[:start],
                *(by_brute_force(rest, source, True, longest) if every else [rest]),
            ]
    return [text]


@pytest.mark.parametrize("source", ["", "a*", "a+b", "(ab)*", "a|aab|ba+", "a.*bb", "b?(aa)+"])
def test_shortest_and_longest_matches(source):
    patterns = Patterns(Budget())
    pattern = _language(read_pattern_literals(source, "python start end"), patterns)
    for text, every, longest in product(TEXTS, (False, True), (False, True)):
        found = around_matches(patterns, text, pattern, every, longest)
        assert found == by_brute_force(text, source, every, longest), (text, every, longest)
