"""Enumerating a language, and matching lists of words, against brute force."""

import itertools
from random import Random

import pytest

from smtlib_frontend.parser import parse_term
from strsolve.base.budget import Budget
from strsolve.languages.regex.languages import Languages
from strsolve.solver.core.matching import match
from strsolve.solver.core.words import Enumeration

SHORT_WORDS = ["".join(w) for n in range(5) for w in itertools.product("abc", repeat=n)]


def random_regex(rng, depth):
    if depth == 0:
        return rng.choice(['(str.to_re "a")', '(str.to_re "bc")', '(re.range "a" "c")'])
    op, arity = rng.choice(
        [("re.++", 2), ("re.union", 2), ("re.inter", 2), ("re.comp", 1), ("re.*", 1), ("re.opt", 1)]
    )
    return f"({op} {' '.join(random_regex(rng, depth - 1) for _ in range(arity))})"


def test_a_finite_language_is_listed_exactly():
    rng, sizes = Random(1), set()
    for _ in range(120):
        languages = Languages(Budget())
        short = '((_ re.loop 0 4) (re.range "a" "c"))'
        node = languages.of(parse_term(f"(re.inter {random_regex(rng, 3)} {short})"))
        words = Enumeration(languages, node).first(1000)
        assert sorted(words) == sorted(w for w in SHORT_WORDS if languages.matches(node, w))
        sizes.add(len(words))
    assert 0 in sizes and len(sizes) > 15


@pytest.mark.parametrize("regex", ["re.all", '(re.* (str.to_re "ab"))', "((_ re.^ 40) re.allchar)"])
def test_a_large_language_gives_as_many_words_as_are_wanted(regex):
    languages = Languages(Budget(steps=200_000))
    node = languages.of(parse_term(regex))
    words = Enumeration(languages, node).first(200)
    assert len(set(words)) == 200 and all(languages.matches(node, word) for word in words)


def test_matching_agrees_with_brute_force():
    rng, outcomes = Random(2), set()
    for _ in range(400):
        choices = [rng.sample("abcde", rng.randint(1, 3)) for _ in range(rng.randint(1, 5))]
        words, too_many = match(choices, Budget())
        exists = any(len(set(row)) == len(row) for row in itertools.product(*choices))
        outcomes.add(exists)
        if exists:
            assert len(set(words)) == len(choices) and not too_many
            assert all(word in choice for word, choice in zip(words, choices))
        else:
            assert len({word for place in too_many for word in choices[place]}) < len(set(too_many))
    assert outcomes == {False, True}
