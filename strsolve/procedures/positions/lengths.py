"""Short models first: a cap on the free lengths, which grows whenever it is in the way."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh
from strsolve.procedures.positions.linear import Sum, constant
from strsolve.procedures.positions.skeleton import Skeleton

# Packing strings into a tight cap can be far harder than the problem, so it gets little time.
_FIRST_ALLOWANCE: Final = 20_000


class LengthCap:
    """The list of lengths may grow."""

    def __init__(self, skeleton: Skeleton, lengths: list[Sum]) -> None:
        self._skeleton = skeleton
        self._lengths = lengths
        self._capped = 0
        self._cap = 2
        self._assumption: Term | None = None
        self._allowance = _FIRST_ALLOWANCE

    def has_model(self) -> bool:
        """Whether z3 finds a model within the cap. If it does not, the cap grows."""
        if self._assumption is None:
            self._assumption = fresh("short", BOOL)
            self._capped = 0
        for length in self._lengths[self._capped :]:
            self._skeleton.lemma(
                [self._assumption], self._skeleton.at_most(length, constant(self._cap))
            )
        self._capped = len(self._lengths)
        found: bool | None = None
        with self._skeleton.budget.at_most(self._allowance):
            found = self._skeleton.solver.check([self._assumption])
        if found:
            return True
        if found is None:
            self._allowance *= 2
        self._cap *= 2
        self._assumption = None
        return False
