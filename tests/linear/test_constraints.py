import itertools

import pytest

from smtlib_frontend.parser import parse_term
from smtlib_frontend.terms import make, variable
from strsolve.base.budget import Budget
from strsolve.base.linear.constraints import IS_ZERO, linear_constraint
from strsolve.base.model import Model
from strsolve.verify.evaluator.evaluate import evaluate

M, N = variable("m", "Int"), variable("n", "Int")


@pytest.mark.parametrize("op", ["=", "<=", "<", ">=", ">"])
def test_a_literal_and_its_constraint_hold_together(op):
    atom = make(op, parse_term("(+ m 1)", [M]), parse_term("(* 2 n)", [N]))
    for literal in [atom] if op == "=" else [atom, make("not", atom)]:
        constraint = linear_constraint(literal)
        for row in itertools.product(range(-2, 4), repeat=2):
            values = dict(zip([M, N], row))
            value = constraint.form.value_at(values)
            holds = value == 0 if constraint.modulus == IS_ZERO else value <= 0
            assert [holds] == evaluate([literal], Model(values), Budget())


def test_other_formulas_over_integers_are_no_constraints():
    assert linear_constraint(make("not", make("=", M, N))) is None
    assert linear_constraint(make("distinct", M, N)) is None
