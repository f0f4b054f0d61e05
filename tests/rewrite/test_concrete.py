import random

import pytest

from smtlib_frontend.operators import BOOL, INT, STRING
from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import integer, make, string, variable
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import DIV_BY_ZERO, Model
from strsolve.languages.regex.languages import Languages
from strsolve.solver.rewrite.concrete import value_of
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator


def test_agrees_with_the_independent_evaluator():
    generator, languages = TermGenerator(random.Random(2)), Languages()
    for index in range(1500):
        term = generator.term([BOOL, INT, STRING][index % 3], 1 + index % 2)
        model = Model(generator.assignment())
        assert value_of(term, model, languages) == evaluate([term], model, Budget())[0], term


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(< (- n) 0 (div n 9) (ite (> n 5) n 0))", True),
        ("(= n (+ n 1))", False),
        ("(mod (- n) 1000)", 92),
        ('(str.in_re x (re.+ (re.++ (re.+ (str.to_re "9")) (str.to_re "08"))))', True),
        ('(str.in_re (str.++ x "8" x) (re.+ (str.to_re "908")))', False),
    ],
)
def test_a_long_numeral_takes_few_steps(text, expected):
    x = variable("x", STRING)
    term = parse_term(f"(let ((n (str.to_int x))) {text})", [x])
    assert value_of(term, Model({x: "908" * 700_000}), Languages(Budget(200_000))) == expected


def test_a_long_numeral_is_an_integer_to_every_operator():
    x, digits = variable("x", STRING), "12" * 6000
    term = parse_term("(str.from_int (+ (str.to_int x) (div (str.to_int x) 0)))", [x])
    assert value_of(term, Model({x: digits}), Languages()) == digits
    assert evaluate([term], Model({x: digits}), Budget()) == [digits]


def test_division_by_zero_reads_the_model():
    model = Model()
    model.functions[DIV_BY_ZERO] = {(7,): 3}
    assert value_of(parse_term("(+ (div 7 0) (div 8 0))"), model, Languages()) == 3


def test_a_regex_that_never_matches_scans_once():
    regex = parse_term('(re.++ (re.* (str.to_re "a")) (str.to_re "b"))')
    term = make("str.replace_re_all", string("a" * 2000), regex, string(""))
    assert value_of(term, Model(), Languages(Budget(steps=20_000))) == "a" * 2000


@pytest.mark.parametrize("op, start", [("*", integer(2)), ("str.++", string("a"))])
def test_refuses_a_value_that_explodes(op, start):
    for _ in range(40):
        start = make(op, start, start)
    with pytest.raises(Unsupported):
        value_of(start, Model(), Languages())
