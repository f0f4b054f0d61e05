"""Running one procedure by itself, on a budget of steps."""

from smtlib_frontend.parser import parse_assertions
from smtlib_frontend.terms import FALSE
from strsolve.base.budget import UNLIMITED, Budget, OutOfSteps
from strsolve.base.model import Sat
from strsolve.solver.engine import Engine
from strsolve.solver.procedures.interface import Problem
from strsolve.solver.rewrite.preprocess import reduce
from strsolve.solver.rewrite.rewriter import Rewriter
from strsolve.verify.evaluator.evaluate import evaluate

BY_REWRITING = "settled by the rewriter"


def answer_alone(procedure_class, script, steps=400_000, first_round=None):
    """The procedure's answer as a word, or `BY_REWRITING` if it had no turn. A model is checked.

    Given `first_round`, the steps come in growing rounds, so that the procedure has to resume.
    """
    assertions = parse_assertions(script)
    context = Engine().context
    reduction = reduce(assertions, Rewriter(context.languages))
    if FALSE in reduction.assertions or not reduction.assertions:
        return BY_REWRITING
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


def answered_by(engine):
    """Who has answered for the engine, in lower case: procedures, or "rewriting"."""
    events = engine.context.statistics
    names = {event.removeprefix("answered-by-") for event in events if "answered-by-" in event}
    return names - {"pipeline"}
