"""Running the Positions procedure by itself."""

from strsolve.budget import Budget
from strsolve.checker.evaluate import evaluate
from strsolve.context import Context
from strsolve.model import Sat
from strsolve.procedures.interface import Problem
from strsolve.procedures.positions.procedure import Positions


def start(assertions):
    return Positions(Problem(assertions, Context(solve=None)))


def decide(assertions, steps=100_000):
    """The answer, with any model checked; None if the steps ran out."""
    procedure, answer = start(assertions), None
    with procedure.budget.at_most(steps):
        answer = procedure.run()
    if isinstance(answer, Sat):
        assert all(evaluate(assertions, answer.model, Budget())), (assertions, answer.model.values)
    return answer
