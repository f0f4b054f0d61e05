"""Running one procedure by itself, on a budget of steps."""

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import FALSE
from strsolve.budget import UNLIMITED, Budget, OutOfSteps
from strsolve.checker.evaluate import evaluate
from strsolve.engine import Engine
from strsolve.model import Sat
from strsolve.procedures.interface import Problem
from strsolve.rewrite.preprocess import reduce
from strsolve.rewrite.rewriter import Rewriter


def answer_alone(procedure_class, script, steps=400_000, first_round=None):
    """The answer as a word. A model is checked.

    Given `first_round`, the steps come in growing rounds, so that the procedure has to resume.
    """
    assertions = parse_assertions(script)
    context = Engine().context
    reduction = reduce(assertions, Rewriter(context.languages))
    if FALSE in reduction.assertions:
        return "unsat"
    procedure = procedure_class(Problem(reduction.assertions, context))
    allowance, answer = first_round or steps, None
    while answer is None:
        context.budget.limit = context.budget.spent + allowance
        try:
            answer = procedure.run()
        except OutOfSteps:
            if context.budget.spent >= steps:
                return "unknown"
            allowance += allowance // 2
    context.budget.limit = UNLIMITED
    if isinstance(answer, Sat):
        reduction.extend(answer.model)
        assert all(value is True for value in evaluate(assertions, answer.model, Budget())), script
    return type(answer).__name__.lower()
