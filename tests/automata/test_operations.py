import random

from smtlib_frontend.terms import integer
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.algebra.characters import CHARS, text_of
from strsolve.languages.automata import operations
from strsolve.languages.automata.lengths import length_set, word_of_length
from strsolve.languages.automata.sfa import deterministic_from_regex, from_regex
from strsolve.languages.automata.simulation import reduce_by_simulation
from strsolve.languages.regex.languages import Languages
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.regexes import WORDS, concatenation, random_regex, random_sfa, words_of

BUDGET = Budget()


def automata(seed, count=150):
    rng = random.Random(seed)
    return [random_sfa(rng) for _ in range(count)]


def test_automata_of_regexes():
    rng, languages = random.Random(1), Languages()
    for _ in range(100):
        node, words = random_regex(rng, languages)
        assert words_of(from_regex(languages, node)) == words
        assert words_of(deterministic_from_regex(languages, node)) == words


def test_binary_constructions():
    for a, b in zip(automata(2), automata(3)):
        xs, ys = words_of(a), words_of(b)
        assert words_of(operations.product(a, b, BUDGET)) == xs & ys
        assert words_of(operations.union([a, b])) == xs | ys
        assert words_of(operations.concatenate([a, b, a], BUDGET)) == concatenation(
            concatenation(xs, ys), xs
        )


def test_unary_constructions():
    for sfa in automata(4):
        words = words_of(sfa)
        dfa = operations.determinise(sfa, BUDGET)
        assert words_of(dfa) == words
        assert all(sum(len(label) for label, _ in row) == len(CHARS.top) for row in dfa.edges)
        assert words_of(operations.complement(sfa, BUDGET)) == set(WORDS) - words
        assert words_of(operations.reverse(sfa)) == {word[::-1] for word in words}
        trimmed = operations.trim(sfa, BUDGET)
        assert words_of(trimmed) == words
        assert all(words_of(trimmed.between([s], trimmed.final)) for s in range(trimmed.size()))


def test_simulation_keeps_the_language_and_merges_copies():
    for sfa in automata(5, 300):
        once = reduce_by_simulation(sfa, BUDGET)
        assert words_of(once) == words_of(sfa)
        assert reduce_by_simulation(operations.union([sfa, sfa]), BUDGET).size() <= sfa.size()


def test_inclusion_gives_a_shortest_counterexample():
    for a, b in zip(automata(6), automata(7)):
        outside = words_of(a) - words_of(b)
        word = operations.word_outside(a, b, BUDGET)
        if word is None:
            assert not outside
        else:
            assert a.accepts(word) and not b.accepts(word)
            assert all(len(word) <= len(other) for other in outside)


def test_length_sets_and_words_of_a_length():
    rng = random.Random(8)
    for _ in range(200):
        sfa = random_sfa(rng, 9)
        lengths, states = length_set(sfa, BUDGET), set(sfa.initial)
        for n in range(40):
            expected = bool(states & sfa.final)
            assert (n in lengths) == expected
            assert evaluate([lengths.constraint(integer(n))], Model(), BUDGET) == [expected]
            word = word_of_length(sfa, n, BUDGET)
            assert (len(word) == n and sfa.accepts(word)) if expected else word is None
            states = {target for state in states for _, target in sfa.edges[state]}


def test_a_long_word_is_pumped():
    languages = Languages()
    node = languages.concat(languages.star(languages.word("abc")), languages.word("d"))
    word = word_of_length(from_regex(languages, node), 300_001, Budget(steps=500))
    assert text_of(word) == "abc" * 100_000 + "d"
