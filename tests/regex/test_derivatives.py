import random

import pytest

from smtlib_frontend.terms import make, string
from strsolve.base.budget import Budget, OutOfSteps, Unsupported
from strsolve.languages.algebra.characters import text_of
from strsolve.languages.regex.derivatives import derivative
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.node import exceeds
from strsolve.languages.regex.printing import to_term
from strsolve.languages.regex.search import WordSearch, shortest_word
from tests.support.regexes import WORDS, random_regex


def samples(seed, count=400):
    rng, languages = random.Random(seed), Languages()
    for _ in range(count):
        yield languages, *random_regex(rng, languages)


def matched(languages, node):
    return {word for word in WORDS if languages.matches(node, word)}


def test_derivatives_match_the_words_of_the_definition():
    for languages, node, words in samples(1):
        assert matched(languages, node) == words
        assert all(
            node.min_length <= len(w) and not exceeds(len(w), node.max_length) for w in words
        )


def test_guards_partition_the_alphabet():
    for languages, node, _ in samples(2):
        guards = [guard for guard, _ in derivative(languages, node)]
        assert sum(map(len, guards)) == len(languages.alphabet)
        assert not any(a & b for a in guards for b in guards if a is not b)


def test_reversal_and_printing_keep_the_language():
    for languages, node, words in samples(3, 200):
        assert matched(languages, languages.reverse(node)) == {word[::-1] for word in words}
        assert matched(languages, languages.of(to_term(node))) == words


def test_searches_find_a_word_exactly_when_there_is_one():
    for languages, node, words in samples(4):
        word, shortest = languages.witness(node), shortest_word(languages, node)
        assert (word is None) == (shortest is None)
        if word is None:
            assert not words
        else:
            assert languages.matches(node, word) and languages.matches(node, text_of(shortest))
            assert all(len(shortest) <= len(other) for other in words)


def test_many_contains_cost_few_steps_and_a_search_resumes():
    budget = Budget()
    languages = Languages(budget)
    letters = "ABCDEFGHIJKLMNOPQRST"
    node = languages.intersection([languages.containing(languages.word(c)) for c in letters])
    search = WordSearch(languages, node)
    budget.limit = budget.spent + 1000
    with pytest.raises(OutOfSteps):
        search.run()
    budget.limit = 50_000
    assert sorted(text_of(search.run())) == list(letters)


def test_a_witness_past_the_limit_is_refused():
    languages = Languages()
    with pytest.raises(Unsupported, match="characters"):
        languages.witness(languages.loop(languages.word("ab"), 10**9, 10**9))


def test_deep_and_shared_regexes_take_linear_work():
    a, b = make("str.to_re", string("a")), make("str.to_re", string("b"))
    to_the_right = to_the_left = doubled = starred = a
    for _ in range(6000):
        to_the_right, to_the_left = make("re.++", b, to_the_right), make("re.++", to_the_left, b)
        starred = make("re.*", make("re.union", b, starred))
    for _ in range(60):
        doubled = make("re.++", doubled, b, doubled)
    languages = Languages(Budget(steps=200_000))
    assert languages.witness(languages.of(to_the_right)) == "b" * 6000 + "a"
    assert languages.witness(languages.of(to_the_left)) == "a" + "b" * 6000
    assert languages.matches(languages.of(starred), "abba")
    assert languages.of(doubled).min_length == 2**61 - 1
    assert not languages.matches(languages.of(doubled), "ab" * 300)


def test_doubling_a_regex_takes_linear_work():
    doubled = make("re.opt", make("str.to_re", string("a")))
    for _ in range(1000):
        doubled = make("re.++", doubled, doubled)
    assert Languages(Budget(steps=200_000)).of(doubled).nullable
