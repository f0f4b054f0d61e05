"""Short models first: a bound on the free lengths, which doubles whenever it is in the way."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh
from strsolve.base.linear.forms import LinearForm, constant_form
from strsolve.solver.procedures.positions.skeleton import Skeleton

# Packing strings into a tight bound can be far harder than the problem, so it gets little time.
_FIRST_ALLOWANCE: Final = 20_000


class LengthBound:
    """It is only ever assumed, so it refutes nothing. The list of lengths may grow."""

    def __init__(self, skeleton: Skeleton, lengths: list[LinearForm]) -> None:
        self._skeleton = skeleton
        self._lengths = lengths
        self._bounded = 0
        self._bound = 2
        self._assumption: Term | None = None
        self._allowance = _FIRST_ALLOWANCE

    def has_model(self) -> bool:
        """Whether z3 finds a model within the bound. If it does not, the bound grows."""
        if self._assumption is None:
            self._assumption = fresh("short", BOOL)
            self._bounded = 0
        for length in self._lengths[self._bounded :]:
            is_short = self._skeleton.at_most(length, constant_form(self._bound))
            self._skeleton.lemma("length-bound", [self._assumption], is_short)
        self._bounded = len(self._lengths)
        found: bool | None = None
        with self._skeleton.budget.at_most(self._allowance):
            found = self._skeleton.solver.check([self._assumption])
        if found:
            return True
        if found is None:
            self._allowance *= 2
        self._bound *= 2
        self._assumption = None
        return False
