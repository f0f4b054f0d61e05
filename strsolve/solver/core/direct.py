"""A problem with no strings at all, which z3 solves with the tactics for its logic."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat, Value
from strsolve.bridge.solver import ArithSolver
from strsolve.bridge.translation import is_risky
from strsolve.solver.context import Context
from strsolve.solver.core.models import note_function
from strsolve.solver.core.translation import OpaqueTranslation
from strsolve.verify.evaluator.evaluate import Evaluator


def solve_directly(assertions: list[Term], context: Context) -> Answer:
    """`sat` has been checked, so that other routes get their turn after a wrong model."""
    subterms = postorder(assertions)
    session = context.z3_session(any(map(is_risky, subterms)))
    translation = OpaqueTranslation(session, context.budget)
    solver = ArithSolver(session, context.budget, translation, with_tactics=True)
    for assertion in assertions:
        solver.add(assertion)
    has_model = solver.check()
    if not has_model and translation.may_refute_wrongly():
        from strsolve.solver.core.arrays import without_constant_arrays

        translation, solver = without_constant_arrays(assertions, [], context)
        has_model = solver.check()
    if not has_model:
        return Unsat()
    model = read_model(translation, solver.model(), subterms)
    evaluator = Evaluator(model, context.budget)
    if all(evaluator.value(assertion) is True for assertion in assertions):
        return Sat(model)
    return Unknown(translation.obstacle or "z3's model does not hold")


def read_model(translation: OpaqueTranslation, source: int, subterms: list[Term]) -> Model:
    """A model of z3 that has no opaque sort, as one of ours."""
    session, model = translation.session, Model()
    held: list[int] = []
    values: dict[Term, Value] = {}

    def hold(expression: int) -> int:
        held.append(session.keep(expression))
        return expression

    def value_of(term: Term) -> Value:
        if term not in values:
            value = hold(session.z3.mk_value(session.context, source, translation.of(term)))
            values[term] = reader.read(value, term.sort)
        return values[term]

    reader = session.foreign().reader(source, hold)
    try:
        for term in subterms:
            if term.op == "var":
                model.values[term] = value_of(term)
            else:
                note_function(term, value_of, model)
    finally:
        session.release(held)
    return model
