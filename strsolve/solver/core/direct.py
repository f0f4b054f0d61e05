"""A problem with no strings at all, which z3 solves with the tactics for its logic."""

from __future__ import annotations

from smtlib_frontend.terms import Term
from strsolve.base.budget import Unsupported
from strsolve.base.model import Answer, Model, Sat, Unknown, Unsat, Value
from strsolve.base.trace import TRACE
from strsolve.bridge.solver import ArithSolver
from strsolve.bridge.translation import is_risky
from strsolve.solver.context import Context
from strsolve.solver.core.models import note_function
from strsolve.solver.core.translation import OpaqueTranslation
from strsolve.verify.evaluator.evaluate import Evaluator


def solve_directly(assertions: list[Term], subterms: list[Term], context: Context) -> Answer:
    """`sat` has been checked."""
    TRACE.note("there are no strings: z3 takes the whole problem")
    try:
        session = context.z3_session(any(map(is_risky, subterms)))
        translation = OpaqueTranslation(session, context.budget)
        solver = ArithSolver(session, context.budget, translation, with_tactics=True)
        for assertion in assertions:
            solver.add(assertion)
        answer: Answer = Unsat()
        has_model = solver.check()
        if not has_model and translation.may_refute_wrongly():
            from strsolve.solver.core.arrays import without_constant_arrays

            translation, solver = without_constant_arrays(assertions, [], context)
            has_model = solver.check()
        if has_model:
            answer = Sat(Z3Model(translation, solver.model()).read(subterms))
            evaluator = Evaluator(answer.model, context.budget)
            if not all(evaluator.value(assertion) is True for assertion in assertions):
                return Unknown(translation.obstacle or "z3's model does not hold")
    except Unsupported as error:
        return Unknown(str(error))
    return answer


class Z3Model:
    """A model of z3 that has no opaque sort, to be read as one of ours."""

    def __init__(self, translation: OpaqueTranslation, model: int) -> None:
        self._translation = translation
        self._session = translation.session
        self._model = model
        self._values: dict[Term, Value] = {}

    def read(self, subterms: list[Term]) -> Model:
        model = Model()
        for term in subterms:
            if term.op == "var":
                model.values[term] = self._value(term)
            else:
                note_function(term, self._value, model, self._session)
        return model

    def _value(self, term: Term) -> Value:
        if term not in self._values:
            session = self._session
            expression = self._translation.of(term)
            held = [session.keep(session.z3.mk_value(session.context, self._model, expression))]
            foreign = session.foreign()
            try:
                value = foreign.value(held[0], term.sort, self._model, foreign.simple_value)
            finally:
                session.release(held)
            self._values[term] = value
        return self._values[term]
