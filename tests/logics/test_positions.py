import random

import pytest

from smtlib_frontend.parser import parse_term
from smtlib_frontend.printer import print_term
from smtlib_frontend.terms import integer, variable
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Model, Sat, Unsat
from strsolve.languages.regex.languages import Languages
from strsolve.logics.positions import eliminate_quantifiers
from strsolve.solver.engine import Engine
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.quantified import random_quantified, random_values

SORTS = {"s": "String", "t": "String", "p": "Bool", "k": "Int", "m": "Int"}
SYMBOLS = {name: variable(name, sort) for name, sort in SORTS.items()}

HYPHENS = """(forall ((i Int)) (=> (and (<= 0 i) (< i (str.len s)) (= (str.at s i) "-"))
    (exists ((j Int)) (and (< i j) (< j (str.len s)) (str.is_digit (str.at s j))))))"""
DIGITS_BETWEEN = "(forall ((i Int)) (=> (and (<= k i) (< i m)) (str.is_digit (str.at s i))))"
FAR_APART = '(forall ((i Int)) (=> (= (str.at s {}) "a") (= (str.at s {}) "b")))'
NO_TAG = "(forall ((i Int)) (distinct (str.substr s i (str.len {0})) {0}))"
LAST_A = """(exists ((i Int)) (and (= (str.at s i) "a")
    (forall ((j Int)) (=> (< i j) (distinct (str.at s j) "a")))))"""


def eliminated(text):
    result = eliminate_quantifiers(parse_term(text, SYMBOLS), Languages())
    assert not any(term.op in ("forall", "exists") for term in postorder([result]))
    return result


@pytest.mark.parametrize(("free", "count"), [((), 120), (("k",), 50), (("k", "m"), 12)])
@pytest.mark.parametrize("determinise", [True, False])
def test_equivalent_over_all_integers(free, count, determinise, monkeypatch):
    if not determinise:
        monkeypatch.setattr("strsolve.logics.positions.STEPS_FOR_A_SMALL_DFA", 0)
        monkeypatch.setattr("strsolve.logics.marked_strings.STEPS_FOR_A_SMALL_DFA", 0)
    for seed in range(determinise, count, 2):
        rng = random.Random(seed)
        text, expected = random_quantified(rng, free)
        result = eliminated(text)
        for values in (random_values(rng) for _ in range(8)):
            model = Model({SYMBOLS[name]: value for name, value in values.items()})
            assert evaluate([result], model, Budget()) == [expected(values)], (text, values)


@pytest.mark.parametrize("factor", [-3, -1, 1, 2])
def test_a_multiple_of_a_measure_is_compared_exactly(factor):
    for least in range(-7, 8):
        low, scale = (print_term(integer(number)) for number in (least, factor))
        test = f"(<= {low} (* {scale} (str.to_int (str.at s i))))"
        result = eliminated(f"(exists ((i Int)) (and (= i 0) {test}))")
        for digit in range(5):
            expected = least <= factor * digit
            assert evaluate([result], Model({SYMBOLS["s"]: str(digit)}), Budget()) == [expected]


def test_a_formula_about_one_string_is_one_membership():
    assert eliminated(HYPHENS).op == "str.in_re"


@pytest.mark.parametrize(
    ("assertions", "answer"),
    [
        ([HYPHENS, '(str.contains s "-")'], Sat),
        ([HYPHENS, '(str.suffixof "-" s)'], Unsat),
        ([HYPHENS, '(= s (str.++ t "-" t))', "(= (str.len t) 40)"], Sat),
        ([HYPHENS, '(= s (str.++ t "-x"))'], Unsat),
        (['(forall ((i Int)) (= (str.at s i) "a"))'], Unsat),
        (['(forall ((i Int)) (=> (<= 0 i 2) (= (str.at s i) "\\u{2ffff}")))'], Sat),
        (['(forall ((i Int)) (=> (<= 0 i 2) (= (str.at s i) "a")))', "(< (str.len s) 3)"], Unsat),
        ([DIGITS_BETWEEN, "(< 2 k (- m 3))", '(str.suffixof "x" s)'], Sat),
        ([DIGITS_BETWEEN, "(< (str.len s) k m)"], Unsat),
        ([DIGITS_BETWEEN, "(< (str.len s) m k)"], Sat),
        ([FAR_APART.format("i", "(+ i 20)"), '(str.contains s "aa")'], Sat),
        ([FAR_APART.format("(- i 20)", "i"), '(str.suffixof "acc" s)'], Unsat),
        ([FAR_APART.format("(+ i 3)", "i"), '(str.prefixof "cca" s)'], Unsat),
        (['(forall ((i Int)) (=> (< 0 i 60) (= (str.at s i) (ite p "a" "b"))))'], Sat),
        ([NO_TAG.format('(str.++ "<" (str.from_code 98))'), '(str.contains s "<b>")'], Unsat),
        ([NO_TAG.format('(str.++ "<" (str.from_code 98))'), '(str.contains s "<a>")'], Sat),
        ([NO_TAG.format("t"), '(= t "<b")', '(str.contains s "<b>")'], Unsat),
        ([FAR_APART.format("i", '(+ i (str.len "ab"))'), '(str.contains s "abc")'], Unsat),
        ([LAST_A, '(str.suffixof "b" s)'], Sat),
        ([f'(not (= {LAST_A} (str.contains s "a")))'], Unsat),
        (["(exists ((y String)) (= s (str.++ y y)))", "(= (str.len s) 4)"], Sat),
        (["(exists ((y String)) (= s (str.++ y y)))", "(= (str.len s) 5)"], Unsat),
        (["(or (exists ((i Int)) (= (* i i) (- 1))) p)"], Sat),
        (["(forall ((i Int)) (=> (< i k) (< i 5)))", "(< 5 k)"], Unsat),
    ],
)
def test_mixed_with_other_constraints(assertions, answer):
    formulas = [parse_term(text, SYMBOLS) for text in assertions]
    assert isinstance(Engine().check(formulas, timeout=60), answer)


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("(= (str.at s i) (str.at s (+ i 1)))", "not compared with a literal"),
        ("(= (str.at s i) t)", "not compared with a literal"),
        ('(= (= (str.at s i) "a") (= (str.at t i) "a"))', "two strings"),
        ('(= (str.at s (* 2 i)) "a")', "arithmetic"),
        ('(= (str.at s (- i)) "a")', "an index"),
        ('(= (str.at s (+ i k)) "a")', "arithmetic|an index"),
        ('(= (str.at s (- i k)) "a")', "arithmetic|an index"),
        ("(= (mod i 2) 0)", "arithmetic"),
        ("(exists ((j Int)) (= (- i j) k))", "arithmetic"),
        ('(= (str.substr s 0 i) "a")', "fixed-width"),
        ("(forall ((y String)) (= (str.len y) i))", "ranges over String"),
        ('(=> (< 0 i 1000000000) (= (str.at s i) "a"))', "too large"),
    ],
)
def test_other_quantifiers_are_refused_with_a_reason(body, reason, monkeypatch):
    monkeypatch.setattr("strsolve.logics.positions._MAX_STEPS", 50_000)
    with pytest.raises(Unsupported, match=reason):
        eliminated(f"(forall ((i Int)) {body})")
