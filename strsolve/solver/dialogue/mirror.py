"""A core that follows a log of assertions, and is told of its changes only when it is needed."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.base.log import Assertion, Cursor
from strsolve.solver.census import Census
from strsolve.solver.context import Context
from strsolve.solver.core.abstraction import Abstraction
from strsolve.solver.core.conjunctions import Conjunctions
from strsolve.solver.core.search import Search

# z3 and the caches keep something of all that was popped. Starting again once that outweighs
# the assertions bounds the memory, and costs each popped term a constant.
_GARBAGE_ALLOWED: Final = 20_000
_GARBAGE_PER_LIVE_TERM: Final = 2
_MOST_KEPT: Final = 8


class Mirror:
    def __init__(self, log: list[Assertion], context: Context, is_tuned: bool) -> None:
        self._abstraction = Abstraction(context, is_tuned)
        self._conjunctions = Conjunctions(context)
        self.cursor = Cursor(log, self._read, self._abstraction.trail)

    def search(self, formulas: list[Term], assumptions: list[Term]) -> Search:
        """`formulas` are the log's. Goes on after a limit has cut it short."""
        self.cursor.catch_up()
        return Search(self._abstraction, self._conjunctions, formulas, assumptions)

    def suits(self, census: Census) -> bool:
        if self._abstraction.is_tuned and not census.is_plain():
            return False
        size = len(self._abstraction.translation.expressions) + self._conjunctions.size()
        return size <= _GARBAGE_ALLOWED + (1 + _GARBAGE_PER_LIVE_TERM) * census.size

    def is_free_for(self, census: Census) -> bool:
        self.cursor.rewind()
        return not self.cursor.taken and self._abstraction.is_tuned == census.suits_tuning()

    def _read(self, assertion: Assertion) -> None:
        if assertion.is_assumed:
            self._abstraction.meet(assertion.formula)
        else:
            self._abstraction.enter(assertion.level)
            self._abstraction.add(assertion.formula)


def take_mirror(
    idle: list[Mirror], log: list[Assertion], census: Census, context: Context
) -> Mirror:
    """The one that has followed this log, or else an empty one. It is no longer `idle`."""
    del idle[:-_MOST_KEPT]
    found = [m for m in idle if m.cursor.log is log] or [m for m in idle if m.is_free_for(census)]
    if found:
        mirror = found[-1]
        idle.remove(mirror)
        if mirror.suits(census):
            mirror.cursor.log = log
            return mirror
    return Mirror(log, context, census.suits_tuning())
