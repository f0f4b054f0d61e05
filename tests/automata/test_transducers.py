import random

from smtlib_frontend.terms import make, string, variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.algebra.characters import codes_of, text_of
from strsolve.languages.automata.char_automata import word_automaton
from strsolve.languages.automata.operations import product, shortest_word
from strsolve.languages.automata.sft import compose, image, preimage
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.printing import to_term
from strsolve.solver.operators.transductions import transducer_of
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.regexes import WORDS, outputs, random_regex, random_sfa, words_of

BUDGET = Budget()
X = variable("x", "String")


def random_function(rng, languages):
    """A transducer, and the function that the evaluator says it should compute."""
    op = rng.choice(["replace", "replace_all", "replace_re", "replace_re_all"] * 3 + ["case"])
    if op == "case":
        term = make(rng.choice(["str.to_lower", "str.to_upper"]), X)
    else:
        pattern = string(rng.choice(["", "a", "aa", "ab", "aba", "aab", "abab", "abc"]))
        if "_re" in op:
            pattern = to_term(random_regex(rng, languages, 2)[0])
        term = make("str." + op, X, pattern, string(rng.choice(["", "a", "b", "ab", "Ba"])))
    return transducer_of(languages, term), lambda w: evaluate([term], Model({X: w}), BUDGET)[0]


def test_each_transducer_and_composition_is_its_function():
    rng, languages = random.Random(1), Languages()
    for _ in range(150):
        (first, f), (second, g) = random_function(rng, languages), random_function(rng, languages)
        both = compose(first, second, BUDGET)
        for _ in range(15):
            word = "".join(rng.choices("aaabbcA", k=rng.randrange(8)))
            assert outputs(first, word) == [f(word)]
            assert first.apply(word, BUDGET) == f(word)
            assert outputs(both, word) == [g(f(word))]


def test_preimage_and_image():
    rng, languages = random.Random(2), Languages()
    for _ in range(60):
        (sft, f), sfa = random_function(rng, languages), random_sfa(rng)
        expected = {word for word in WORDS if sfa.accepts(codes_of(f(word)))}
        assert words_of(preimage(sft, sfa, BUDGET)) == expected
        results = image(sft, sfa, BUDGET)
        assert all(results.accepts(codes_of(f(word))) for word in words_of(sfa))
        for result in sorted(words_of(results))[:10]:
            sources = product(preimage(sft, word_automaton(result), BUDGET), sfa, BUDGET)
            assert f(text_of(shortest_word(sources, BUDGET))) == result
