import random
from functools import cache
from itertools import product

import pytest

from smtlib_frontend.operators import REGLAN, SIGNATURES
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import make, string
from strsolve.base.budget import Budget
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import Evaluator, evaluate
from strsolve.verify.evaluator.matching import matches
from tests.support.terms import TermGenerator

OPERATORS = [op for op in SIGNATURES if op.startswith("re.")]
WORDS = ["".join(word) for size in range(5) for word in product("abc", repeat=size)]
A, B = '(str.to_re "a")', '(str.to_re "b")'


def value(term, steps=3_000_000):
    return evaluate([term], Model(), Budget(steps))[0]


@cache
def by_definition(regex, word):
    op, args = regex.op, regex.args
    if op == "re.++":
        rest = args[1] if len(args) == 2 else make("re.++", *args[1:])
        splits = [(word[:at], word[at:]) for at in range(len(word) + 1)]
        return any(by_definition(args[0], u) and by_definition(rest, v) for u, v in splits)
    if op in ("re.*", "re.+", "re.opt", "re.loop"):
        bounds = {"re.*": (0, -1), "re.+": (1, -1), "re.opt": (0, 1)}
        low, high = bounds.get(op) or (args[1].number, args[2].number)
        ends = {0}
        for count in range((low + len(word) if high < 0 else high) + 1):
            if count >= low and len(word) in ends:
                return True
            spans = product(ends, range(len(word) + 1))
            ends = {j for i, j in spans if i <= j and by_definition(args[0], word[i:j])}
        return False
    if op == "str.to_re":
        return word == args[0].text
    if op == "re.range":
        low, high = args[0].text, args[1].text
        return len(low) == len(high) == len(word) == 1 and low <= word <= high
    if not args:
        return op == "re.all" or (op == "re.allchar" and len(word) == 1)
    inside = [by_definition(arg, word) for arg in args]
    if op in ("re.comp", "re.diff"):
        return all(inside[:-1]) and not inside[-1]
    return any(inside) if op == "re.union" else all(inside)


def regexes(seed, count, depth):
    generator = TermGenerator(random.Random(seed), OPERATORS, alphabet="ab")
    return [generator.term(REGLAN, depth) for _ in range(count)]


def test_membership_follows_the_definitions():
    for regex in regexes(1, 120, 4):
        memberships = [make("str.in_re", string(word), regex) for word in WORDS]
        expected = [by_definition(regex, word) for word in WORDS]
        assert evaluate(memberships, Model(), Budget()) == expected, regex


def test_languages_are_equal_exactly_when_no_word_tells_them_apart():
    words = WORDS + ["\0", *("".join(w) for size in (5, 6) for w in product("ab", repeat=size))]
    by_words = {}
    for regex in regexes(2, 150, 2):
        if "re.^" in repr(regex) or "re.loop" in repr(regex):
            continue  # Its shortest words may be longer than those tried.
        key = tuple(by_definition(regex, word) for word in words)
        if key in by_words:
            assert value(make("=", regex, by_words[key])), regex
        else:
            assert not any(value(make("=", regex, other)) for other in list(by_words.values())[-9:])
            by_words[key] = regex


def ending(letter, count):
    return f"(re.++ re.all {letter} ((_ re.^ {count}) re.allchar))"


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        (f"(re.* (re.union {A} {B}))", f"(re.* (re.++ (re.* {A}) (re.* {B})))", True),
        ("re.none", f"(re.inter {ending(A, 60)} {ending(B, 60)})", True),
        ("re.none", f"(re.inter {ending(A, 60)} {ending(B, 59)})", False),
        (ending(A, 100), f"(re.++ re.all {ending(A, 100)})", True),
        ("re.allchar", r'(re.range "\u{0}" "\u{2fffe}")', False),
    ],
)
def test_equality_needs_no_subset_construction(left, right, equal):
    assert value(parse_term(f"(= {left} {right})")) is equal


@pytest.mark.parametrize(
    ("regex", "word", "matches"),
    [
        (f"((_ re.loop 100000 1000000000) {A})", "a" * 100_000, True),
        (f"((_ re.loop 100000 1000000000) {A})", "a" * 50_000 + "b" + "a" * 50_000, False),
        (f"((_ re.loop 0 99999) {A})", "a" * 100_000, False),
        (f"(re.++ ((_ re.^ 100000) re.allchar) {B})", "a" * 100_000 + "b", True),
        (ending(A, 1000), "a" * 100_000, True),
        (f"(re.comp (re.++ re.all {B} {B} re.all))", "ab" * 50_000, True),
        (f"(re.* (re.inter (re.+ {A}) (re.comp {A})))", "a" * 100_000, True),
        (f"((_ re.^ 1000000000) (re.opt {A}))", "aaa", True),
        (f"(re.++ ((_ re.^ 50000) (re.++ {A} re.allchar)) {B})", "ab" * 50_000 + "b", True),
        (f"(re.* (re.++ {A} re.allchar))", "ab" * 50_000 + "a", False),
        (f"(re.* (re.++ {A} (re.+ {B})))", "abb" * 50_000 + "a" + "abb" * 50_000, False),
    ],
    ids=range(11),
)
def test_long_words_and_large_bounds_take_few_steps(regex, word, matches):
    assert value(make("str.in_re", string(word), parse_term(regex)), 100_000) is matches


def test_a_search_that_fails_everywhere_is_linear():
    text, regex = string("a" * 10_000), parse_term(f"(re.++ (re.+ {A}) {B})")
    assert value(make("str.replace_re_all", text, regex, string("x")), 50_000) == text.text


def test_a_mirror_image_has_the_words_backwards():
    for regex in regexes(5, 60, 4):
        evaluator = Evaluator(Model(), Budget())
        evaluator.value(regex)
        mirror = evaluator.patterns.mirror(evaluator.pattern(regex), {})
        for word in WORDS[:40]:
            assert matches(evaluator.patterns, mirror, word[::-1]) == by_definition(regex, word)
