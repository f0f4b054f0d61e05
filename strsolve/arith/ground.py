"""The value of one operation on floating-point or irrational numbers, for the checker."""

from __future__ import annotations

from _thread import RLock

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.arith.foreign import Foreign
from strsolve.arith.session import Z3Session
from strsolve.model import Value

# A context keeps some of what it has computed, so it is replaced now and then.
_USES_OF_A_CONTEXT: Final = 100_000


class _Calculator:
    def __init__(self) -> None:
        self.uses = 0
        self._session = Z3Session()
        self._foreign: Foreign = self._session.foreign()

    def value(self, term: Term) -> Value:
        session, z3, context = self._session, self._session.z3, self._session.context
        self.uses += 1
        args = [session.keep(self._foreign.build(arg, [])) for arg in term.args]
        operation = session.keep(self._foreign.build(term, args))
        result = session.keep(z3.simplify(context, operation))
        return self._foreign.value(result, term.sort, 0, self._foreign.simple_value)


_lock: Final = RLock()
_current: Final[list[_Calculator]] = []


def ground_value(term: Term) -> Value:
    """The term is a foreign operator on foreign literals."""
    with _lock:
        if not _current or _current[0].uses > _USES_OF_A_CONTEXT:
            _current[:] = [_Calculator()]
        return _current[0].value(term)
