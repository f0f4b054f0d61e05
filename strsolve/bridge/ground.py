"""The value of one operation on floating-point or irrational numbers, for the checker."""

from __future__ import annotations

from _thread import _local

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.base.model import Value
from strsolve.bridge.session import Z3Session, isolated_session

# A context keeps some of what it has computed, so it is replaced now and then.
_USES_OF_A_CONTEXT: Final = 100_000


class _Calculator:
    def __init__(self, budget: Budget) -> None:
        self.uses = 0
        self.session = isolated_session(budget) or Z3Session()
        self._foreign = self.session.foreign()

    def value(self, term: Term) -> Value:
        session, z3, context = self.session, self.session.z3, self.session.context
        self.uses += 1
        args = [session.keep(self._foreign.build(arg, [])) for arg in term.args]
        operation = session.keep(self._foreign.build(term, args))
        result = session.keep(z3.simplify(context, operation))
        return self._foreign.value(result, term.sort, 0, self._foreign.simple_value)


_this_thread: Final = _local()


def ground_value(term: Term, budget: Budget) -> Value:
    """The term is a foreign operator on foreign literals."""
    known: _Calculator | None = getattr(_this_thread, "calculator", None)
    if known is None or known.uses > _USES_OF_A_CONTEXT or not known.session.is_usable():
        known = _this_thread.calculator = _Calculator(budget)
    known.session.z3.budget = budget
    return known.value(term)
