"""The value of one operation on floating-point or irrational numbers, for the checker."""

from __future__ import annotations

from _thread import _local

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.budget import Budget
from strsolve.base.model import Value
from strsolve.bridge.session import Z3Session, isolated_session

_this_thread: Final = _local()


def ground_value(term: Term, budget: Budget) -> Value:
    """The term is a foreign operator on foreign literals."""
    session: Z3Session | None = getattr(_this_thread, "session", None)
    if session is None or not session.takes_new_work():
        session = _this_thread.session = isolated_session(budget) or Z3Session()
    session.z3.budget = budget
    foreign = session.foreign()
    args = [session.keep(foreign.build(arg, [])) for arg in term.args]
    operation = session.keep(foreign.build(term, args))
    result = session.keep(session.z3.simplify(session.context, operation))
    return foreign.reader(0, session.keep).read(result, term.sort)
