"""Where the terms of a conjunction occur."""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term
from smtlib_frontend.walk import postorder
from strsolve.base.budget import Budget

POSITIVE: Final = 1
NEGATIVE: Final = 2
_BOTH: Final = POSITIVE | NEGATIVE
# A term whose occurrences lie further apart than this is taken to have no scope.
_MAX_CLIMB: Final = 64


class Survey:
    def __init__(self, assertions: list[Term], budget: Budget) -> None:
        self.assertions = assertions
        self.subterms = postorder(assertions)
        self._budget = budget
        budget.spend(len(self.subterms))

    def polarities(self) -> dict[Term, int]:
        """Of each formula. One that is only `POSITIVE` does no harm by becoming true."""
        found = dict.fromkeys(self.assertions, POSITIVE)
        for term in self.subterms[::-1]:
            if term.sort != BOOL and term.op != "ite":
                continue
            polarity = found.get(term, _BOTH)
            if term.op == "not" and polarity != _BOTH:
                polarity = _BOTH - polarity
            for index, arg in enumerate(term.args):
                if arg.sort == BOOL:
                    monotone = term.op != "=" and (term.op != "ite" or index > 0)
                    found[arg] = found.get(arg, 0) | (polarity if monotone else _BOTH)
        return found

    def scopes(self) -> dict[Term, Term | None]:
        """For each term, the smallest one that holds all its occurrences, if there is one.

        These are dominators (Cooper, Harvey, Kennedy, "A Simple, Fast Dominance Algorithm",
        2001); in a graph without cycles one sweep finds them.
        """
        found: dict[Term, Term | None] = dict.fromkeys(self.assertions)
        for term in self.subterms[::-1]:
            self._budget.spend(len(term.args))
            for arg in term.args:
                if not arg.args and arg.op != "var":
                    continue
                left: Term | None = term
                right = found.get(arg, term)
                for _ in range(_MAX_CLIMB):
                    if left is None or right is None or left is right:
                        break
                    if left.id < right.id:
                        left = found[left]
                    else:
                        right = found[right]
                found[arg] = left if left is right else None
        return found
