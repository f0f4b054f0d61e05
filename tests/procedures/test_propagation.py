"""Propagation and Core must decide their fragments, with the answers of brute force."""

import itertools
import random
from collections import Counter

import pytest

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import variable
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat, Unsat
from strsolve.languages.regex.languages import Languages
from strsolve.languages.regex.printing import to_term
from strsolve.solver.engine import Engine
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.regexes import random_regex

X, Y = variable("x", "String"), variable("y", "String")
VALUES = ["".join(w) for n in range(3) for w in itertools.product("abc", repeat=n)]


def regex(rng, depth):
    return print_term(to_term(random_regex(rng, Languages(), depth)[0]))


def number(rng):
    index = f'(str.indexof x "{rng.choice(VALUES[1:])}" {rng.choice(["0", "1", "(str.len y)"])})'
    return rng.choice(["0", "1", "2", "(- (str.len y) 1)", index])


def term(rng, depth):
    literal = f'"{rng.choice(VALUES)}"'
    if depth == 0:
        return rng.choice(["x", "y"])
    inner, other = term(rng, depth - 1), term(rng, rng.randrange(depth))
    return rng.choice(
        [
            f"(str.++ {inner} {other})",
            f"(str.++ {other} {literal} {inner})",
            f'(str.replace {inner} "{rng.choice(VALUES)}" {literal})',
            f'(str.replace_all {inner} "{rng.choice(VALUES)}" {literal})',
            f"(str.replace_re{rng.choice(['', '_all'])} {inner} {regex(rng, 1)} {literal})",
            f"(str.rev {inner})",
            f"(str.substr {inner} {number(rng)} {number(rng)})",
            f"(ite (str.in_re {other} {regex(rng, 1)}) {inner} {literal})",
        ]
    )


def literal(rng):
    left, right = term(rng, rng.randrange(3)), term(rng, rng.randrange(2))
    return rng.choice(
        [f"(str.in_re {left} {regex(rng, 2)})"] * 3
        + [
            f"(not (= {left} {right}))",
            f"({rng.choice('=<>')} (str.len {left}) (+ (str.len {right}) {rng.randrange(3)}))",
            f"(< (str.to_code {left}) (str.to_code {right}))",
        ]
    )


def decided(formulas):
    """The kind of answer, which must agree with brute force, and whether Propagation gave it."""
    header = "(declare-const x String) (declare-const y String)"
    assertions = parse_assertions(header + "".join(f"(assert {f})" for f in formulas))
    engine = Engine()
    answer = engine.check(assertions)
    assert isinstance(answer, Sat | Unsat), formulas
    if isinstance(answer, Unsat):
        for x, y in itertools.product(VALUES, repeat=2):
            assert not all(evaluate(assertions, Model({X: x, Y: y}), Budget())), formulas
    return type(answer), "answered-by-propagation" in engine.context.statistics


@pytest.mark.parametrize("shape, count", [("{}", 120), ("(or (and {} {}) {})", 40)])
def test_straight_line_formulas_are_decided(shape, count, monkeypatch):
    monkeypatch.setenv("STRSOLVE_ONLY", "Propagation,Core")
    rng = random.Random(1)
    answers = Counter()
    for _ in range(count):
        answers[decided([shape.format(*[literal(rng) for _ in range(3)]) for _ in range(3)])] += 1
    assert answers[Sat, True] > count // 10 and answers[Unsat, True] > 0, answers


def test_unknown_replacements_are_decided(monkeypatch):
    monkeypatch.setenv("STRSOLVE_ONLY", "Propagation")
    rng = random.Random(2)
    answers = Counter()
    for _ in range(150):
        op = rng.choice(["replace", "replace_all", "replace_re", "replace_re_all"])
        pattern = regex(rng, 1) if "_re" in op else f'"{rng.choice(VALUES)}"'
        replacement = rng.choice(["y", "y", "x", '(str.++ y "a" x)'])
        subjects = [f"(str.{op} x {pattern} {replacement})", "x", "y"]
        answers[decided([f"(str.in_re {subject} {regex(rng, 2)})" for subject in subjects])] += 1
    assert answers[Sat, True] > 20 and answers[Unsat, True] > 10, answers


@pytest.mark.parametrize(
    "formulas, expected",
    [
        (['(str.in_re (str.++ x "c" x) (re.++ (re.+ (str.to_re "a")) (str.to_re "cb")))'], Unsat),
        (['(= (str.len (str.replace_all x "a" "bb")) (+ (str.len x) 50000))'], Sat),
        (['(not (str.contains y "<"))', '(str.contains (str.replace_all x "<" y) "<")'], Unsat),
        (['(not (str.contains y "ab"))', '(str.contains (str.replace_all x "a" y) "ab")'], Sat),
        (['(= (str.len (str.replace_all x "ab" "cccc")) (+ (str.len x) 7))'], Unsat),
        (
            [
                '(str.in_re x (re.* (str.to_re "ab")))',
                '(str.in_re y (re.++ (str.to_re "a") (re.* (str.to_re "ba")) (str.to_re "b")))',
                "(not (= (str.++ x y) (str.++ y x)))",
            ],
            Unsat,
        ),
    ],
)
def test_known_answers(formulas, expected, monkeypatch):
    monkeypatch.setenv("STRSOLVE_ONLY", "Propagation")
    assert decided(formulas) == (expected, True)
