"""Every formula that reaches the arithmetic solver holds in a solution known beforehand.

An answer of `sat` would not show this, since any other solution brings it about too.
"""

from random import Random

import pytest

from scripts.fuzzing.kinds.numerals import Formula
from smtlib_frontend.decimal import from_decimal
from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import variable
from smtlib_frontend.walk import operands
from strsolve.base.budget import Budget
from strsolve.base.model import Model, Sat
from strsolve.solver.engine import Engine
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.procedures.numerals.procedure import Numerals
from strsolve.solver.procedures.numerals.words import CONCATENATION, LITERAL
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate


def extended(model, loop, languages):
    """The solution, with the values that it gives to the unknowns of the abstraction."""
    abstraction, values, texts = loop._abstraction, dict(model.values), {}
    for word in abstraction.words.all:
        if word.kind == LITERAL:
            texts[word] = word.text
        elif word.kind == CONCATENATION:
            texts[word] = texts[word.parts[0]] + texts[word.parts[1]]
        else:
            [texts[word]] = evaluate([word.length.args[0]], model, Budget())
    for word in abstraction.words.bases:
        digits = "".join(char if char.isdigit() else "0" for char in texts[word])
        values[word.value], values[word.power] = from_decimal("0" + digits), 10 ** len(digits)
    for atom, (word, node) in abstraction.memberships.items():
        values[atom] = languages.matches(node, texts[word])
    for atom, (left, right) in abstraction.equations.items():
        values[atom] = texts[left] == texts[right]
    return Model(values)


def check_lemmas(seed, steps=150_000):
    """The number of formulas that were checked."""
    formula = Formula(Random(seed), noise=0)
    model = Model({variable(name, "String"): text for name, text in formula.strings.items()})
    model.values.update({variable(name, "Int"): n for name, n in formula.integers.items()})
    context = Engine().context
    rewriter = Rewriter(context.languages)
    rewritten = map(rewriter.rewrite, parse_assertions(formula.script()))
    problem = Problem([part for each in rewritten for part in operands(each, "and")], context)
    procedure = Numerals(problem)
    with context.budget.at_most(steps):
        answer = procedure.run()
        assert isinstance(answer, Sat), formula.script()
    if procedure._refinement is None:
        return 0
    formulas = procedure._refinement._enumerator._formulas
    values = evaluate(formulas, extended(model, procedure._refinement, context.languages), Budget())
    assert [f for f, value in zip(formulas, values) if not value] == [], formula.script()
    return len(formulas)


@pytest.mark.parametrize("first_seed", [0, 25, 50])
def test_lemmas_hold_in_a_planted_solution(first_seed):
    assert sum(check_lemmas(seed) for seed in range(first_seed, first_seed + 25)) > 400
