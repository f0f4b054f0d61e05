"""A core that follows the assertion stack, and is told of its changes only when it is needed."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.core.abstraction import Abstraction
from strsolve.core.conjunctions import Conjunctions
from strsolve.procedures.interface import Context
from strsolve.routing import Census

# z3 and the caches keep something of all that was popped. Starting again once that outweighs
# the stack bounds the memory, and costs each popped term a constant.
_GARBAGE_ALLOWED: Final = 20_000
_GARBAGE_PER_LIVE_TERM: Final = 2


class Mirror:
    def __init__(self, context: Context, census: Census) -> None:
        self.abstraction = Abstraction(context, census.suits_tuning())
        self.conjunctions = Conjunctions(context)
        self._count = 0
        # For each open scope, the stack's level and the number of assertions below it.
        self._scopes: list[tuple[int, int]] = []

    def is_stale(self, census: Census) -> bool:
        if self.abstraction.is_tuned and not census.is_plain():
            return True
        size = len(self.abstraction.translation.expressions) + self.conjunctions.size()
        return size > _GARBAGE_ALLOWED + (1 + _GARBAGE_PER_LIVE_TERM) * census.size

    def pop_to(self, level: int) -> None:
        count = 0
        while self._scopes and self._scopes[-1][0] > level:
            self._count = self._scopes.pop()[1]
            count += 1
        if count:
            self.abstraction.pop(count)

    def catch_up(self, formulas: list[Term], levels: list[int], assumptions: list[Term]) -> None:
        """Goes on after a limit has cut it short."""
        while self._count < len(formulas):
            if levels[self._count] > (self._scopes[-1][0] if self._scopes else 0):
                self.abstraction.push()
                self._scopes.append((levels[self._count], self._count))
            self.abstraction.add(formulas[self._count])
            self._count += 1
        for assumption in assumptions:
            self.abstraction.meet(assumption)
