from types import SimpleNamespace

import pytest

from smtlib_frontend.terms import integer, make, variable
from strsolve.base.budget import Budget, Unsupported
from strsolve.base.model import Unknown
from strsolve.cli.logic import OwnTheory
from strsolve.languages.algebra.predicates import Predicates
from tests.support.temporal import Temporal

X = variable("x", "Int")
GIVES_UP = SimpleNamespace(solve=lambda _: Unknown("too hard"), holds=lambda formula, model: False)


def test_emptiness_and_members_come_from_the_theory():
    logic = Temporal(x="Int", s="String")
    assert logic.algebra.is_empty(logic.label('"(< 0 x)" & "(< x 1)"'))
    assert logic.algebra.is_empty(logic.label('"(= s "ab")" & "(< (str.len s) x)" & "(< x 3)"'))
    label = logic.label('"(< 4 x)" & !"(< 5 x)" & p')
    letter = logic.algebra.pick(label)
    assert (letter.values[X], letter.values[variable("p", "Bool")]) == (5, True)
    assert logic.algebra.contains(label, letter)


def test_a_declared_boolean_is_the_same_inside_a_predicate():
    logic = Temporal(x="Int", p="Bool")
    assert logic.algebra.is_empty(logic.label('p & "(= x (ite p 1 2))" & "(< 1 x)"'))


def test_propositions_never_reach_the_solver_and_unknown_is_no_answer():
    algebra = Predicates(GIVES_UP, Budget())
    hard, easy = algebra.label(make("<", X, integer(0))), algebra.label(variable("p", "Bool"))
    assert not algebra.is_empty(easy)
    assert algebra.is_empty(hard & ~hard)
    with pytest.raises(Unsupported, match="too hard"):
        algebra.is_empty(hard & easy)


def test_earlier_answers_spare_the_solver():
    theory, asked = OwnTheory(Budget()), []
    algebra = Predicates(
        SimpleNamespace(solve=lambda f: asked.append(f) or theory.solve(f), holds=theory.holds),
        Budget(),
    )
    one, two, other = (algebra.label(make("=", X, integer(n))) for n in (1, 2, 3))
    assert algebra.is_empty(one & two) and not algebra.is_empty(one)
    assert algebra.is_empty(one & two & other) and not algebra.is_empty(one & ~other)
    assert len(asked) == 2
