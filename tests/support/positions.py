"""Running the Positions procedure by itself."""

from strsolve.base.budget import Budget
from strsolve.base.model import Sat
from strsolve.solver.context import Context
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.procedures.positions.procedure import Positions
from strsolve.verify.evaluator.evaluate import evaluate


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
