"""Transducers that the random patterns do not reach, against brute force."""

import itertools
import re

import pytest

import strsolve.re
from smtlib_frontend.dialects.unicode import all_characters, cased_characters
from smtlib_frontend.operators import MAX_CHAR
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import variable
from strsolve import String
from strsolve.api.expressions import term_of
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.languages.algebra.characters import codes_of
from strsolve.languages.automata.char_automata import any_word, word_automaton
from strsolve.languages.regex.languages import Languages
from strsolve.solver.operators.transductions import preimages_of, transducer_of
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.regexes import outputs

TEXT = String("text")


def words(letters, longest):
    return ["".join(w) for n in range(longest + 1) for w in itertools.product(letters, repeat=n)]


@pytest.mark.parametrize("name", ["lower", "upper", "casefold"])
def test_case_maps_are_pythons(name):
    function = getattr(str, name)
    sft = transducer_of(Languages(), term_of(getattr(TEXT, name)()))
    for text in [*cased_characters(), *words("Σa' \N{COMBINING GREEK YPOGEGRAMMENI}", 4)]:
        assert outputs(sft, text) == [function(text)]
    others = all_characters()[: MAX_CHAR + 1].translate(dict.fromkeys(map(ord, cased_characters())))
    assert function(others) == others


@pytest.mark.parametrize("pattern", ["a+", "a*", "ab|aba", "(ab)*b?", "a.*b|b", "a?|bb"])
@pytest.mark.parametrize("every", [False, True])
def test_longest_replacements(pattern, every):
    def real(text, start=0):
        for first in range(start, len(text) + 1):
            for last in range(len(text), first - (not every), -1):
                if re.fullmatch(pattern, text[first:last]):
                    return text[start:first] + "X" + (real(text, last) if every else text[last:])
        return text[start:]

    subject = variable("s", "String")
    name = "str.replace_re_longest" + "_all" * every
    term = parse_term(f'({name} s (re.from_ecma2020 "{pattern}") "X")', [subject])
    sft = transducer_of(Languages(), term)
    for text in words("abc", 4):
        assert (
            outputs(sft, text) == evaluate([term], Model({subject: text}), Budget()) == [real(text)]
        )


@pytest.mark.parametrize(
    ("pattern", "template"),
    [("(a+)(b*)", r"\2-\1"), ("(a|(b))+c", r"\2\1"), ("a(b?)", r"\g<0>\1\1"), ("(.)(.)", r"\2\1")],
)
def test_reordered_groups(pattern, template):
    function = preimages_of(Languages(), term_of(strsolve.re.sub(pattern, template, TEXT)))
    results = {text: re.sub(pattern, template, text) for text in words("abc", 4)}
    anything = function.image(any_word(Languages()))
    assert all(anything.accepts(codes_of(result)) for result in results.values())
    for text, result in list(results.items())[::7]:
        assert function.image(word_automaton(text)).accepts(codes_of(result))
        inputs = function.preimage(word_automaton(result))
        assert all(inputs.accepts(codes_of(t)) == (r == result) for t, r in results.items())
    assert not function.image(word_automaton("abc")).accepts(codes_of("ab"))
