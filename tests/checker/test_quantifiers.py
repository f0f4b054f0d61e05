import random

import pytest

from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import fresh, variable
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.quantified import random_quantified, random_values

SORTS = {"s": "String", "t": "String", "p": "Bool", "k": "Int", "m": "Int"}
SYMBOLS = {name: variable(name, sort) for name, sort in SORTS.items()}


def truth(text, values, witnesses=()):
    model = Model({SYMBOLS[name]: value for name, value in values.items()} | dict(witnesses))
    return evaluate([parse_term(text, SYMBOLS)], model, Budget(steps=10**6))[0]


def test_against_a_wide_range_of_integers():
    for seed in range(250):
        rng = random.Random(seed)
        text, expected = random_quantified(rng, free=("k", "m"))
        for values in (random_values(rng), random_values(rng)):
            assert truth(text, values) == expected(values), (text, values)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(forall ((i Int)) (< i k))", False),
        ("(exists ((i Int)) (and (< k i) (< i (+ k 2))))", True),
        ("(exists ((i Int)) (= (* 3 i) k))", False),
        ("(exists ((i Int)) (= (* i (- 4)) k))", True),
        ('(exists ((i Int)) (= (str.at s (- i k)) "b"))', True),
        ("(forall ((i Int)) (exists ((j Int)) (= j (+ i 7))))", True),
        ("(exists ((a Int) (b Int) (c Int) (d Int)) (< (+ k 5) a b c d))", True),
        ("(forall ((i Int)) (= (str.at s i) (str.at t (+ i 1))))", False),
        ("(forall ((i Int)) (=> (<= 0 i) (= (str.at s i) (str.at t (+ i 1)))))", True),
        ("(forall ((b Bool)) (exists ((c Bool)) (xor b c)))", True),
        ("(= 1 (ite (forall ((i Int)) (distinct i (+ i 1))) 1 0))", True),
    ],
)
def test_far_from_the_string(text, expected):
    assert truth(text, {"s": "ab", "t": "cab", "k": 10**20}) == expected


@pytest.mark.parametrize(
    "text",
    [
        "(forall ((i Int)) (distinct (* i i) 1000000))",
        "(forall ((i Int)) (distinct (mod i 1000) 999))",
        "(forall ((i Int) (j Int)) (or (distinct (+ i j) 1000) (distinct i j)))",
        "(forall ((i Int)) (distinct (str.len (str.from_int i)) 9))",
        '(forall ((y String)) (distinct y "abc"))',
    ],
)
def test_no_guess_outside_the_fragment(text):
    with pytest.raises(Unsupported, match="quantifier"):
        truth(text, {})


def test_witnesses_decide_what_cannot_be_tried():
    square, witness = "(exists ((y String)) (= s (str.++ y y)))", {fresh("y", "String"): "ab"}
    assert truth(square, {"s": "abab"}, witness) is True
    assert truth(f"(not {square})", {"s": "abab"}, witness) is False
    assert truth(f"(or {square} p)", {"s": "abc", "p": True}, witness) is True
    with pytest.raises(Unsupported):
        truth(f"(or {square} p)", {"s": "abc", "p": False}, witness)
