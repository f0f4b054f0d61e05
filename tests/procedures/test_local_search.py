import random

import pytest

from smtlib_frontend.build import negate
from smtlib_frontend.operators import BOOL
from smtlib_frontend.parser import parse_assertions
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat
from strsolve.solver.context import Context
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.procedures.local_search.procedure import LocalSearch
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate
from tests.support.terms import TermGenerator

DECLARATIONS = "(declare-const x String) (declare-const y String) (declare-const i Int)"


def parse(text):
    return parse_assertions(DECLARATIONS + "".join(f"(assert {a})" for a in text.split(";")))


def search(assertions, rounds=(30_000,)):
    """The answer, or None if the steps run out. A model is checked."""
    context = Context(None)
    rewriter = Rewriter(context.languages)
    procedure = LocalSearch(Problem([rewriter.rewrite(a) for a in assertions], context))
    for steps in rounds:
        with context.budget.at_most(steps):
            answer = procedure.run()
            if isinstance(answer, Sat):
                assert all(evaluate(assertions, answer.model, Budget())), assertions
            return answer
    return None


@pytest.mark.parametrize(
    "text",
    [
        '(= (str.replace_all x y "-") "a-b-"); (> (str.len y) 1)',
        '(= (str.replace_re_all "abcab" (re.+ (str.to_re x)) y) "zcz")',
        '(not (str.in_re x (re.* (re.union (str.to_re y) (str.to_re "b"))))); (str.prefixof y x)',
        '(= (str.indexof x "=" 0) 40); (= (str.to_int (str.substr x 41 (str.len x))) 1234)',
        '(= (str.at x 50000) "q"); (= (str.len x) 100000)',
        '(str.in_re x (re.+ (str.to_re "abc"))); (= (str.len x) (* 2 i)); (> i 4)',
        '(= (str.++ x "@" y) "user@example.org"); (= (str.to_code (str.at y i)) 46)',
    ],
)
def test_finds_a_model(text):
    assert isinstance(search(parse(text)), Sat)


def test_goes_on_after_being_cut_short():
    assertions = parse('(= (str.++ x "b" y) "aabcc"); (distinct (str.at x i) ""); (> i 0)')
    assert search(assertions, [40]) is None
    assert isinstance(search(assertions, range(40, 400)), Sat)


def test_never_refutes():
    assert search(parse('(= (str.++ x "a" x) (str.++ y y))'), [5000]) is None


def test_finds_nearly_all_planted_models():
    generator, found = TermGenerator(random.Random(5)), 0
    for _ in range(150):
        formulas = [generator.term(BOOL, 3) for _ in range(4)]
        truths = evaluate(formulas, Model(generator.assignment()), Budget())
        assertions = [f if truth else negate(f) for f, truth in zip(formulas, truths)]
        found += isinstance(search(assertions, [5000]), Sat)
    assert found >= 140
