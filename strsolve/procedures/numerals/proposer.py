"""Models of the abstraction, short ones first, from an arithmetic solver that may get stuck."""

from __future__ import annotations

from smtlib_frontend.build import at_most, implies, negate
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import Term, fresh, integer
from strsolve.arith.solver import ArithSolver
from strsolve.budget import MAX_WITNESS_LENGTH
from strsolve.procedures.interface import Context

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Final

_FIRST_LENGTH_BOUND: Final = 16
_FIRST_PATIENCE: Final = 100_000
# z3's two solvers for arithmetic get lost in branching on different problems, so they take turns.
_ARITHMETIC_SOLVERS: Final = (6, 2)


class Proposer:
    """`solver` holds the model that was proposed last."""

    def __init__(self, context: Context, formulas: list[Term], total_length: Term) -> None:
        self._context = context
        self._formulas = formulas
        self._total_length = total_length
        self._length_bound = _FIRST_LENGTH_BOUND
        self._restarts = 0
        self._is_putting_off = fresh("putting off", BOOL)
        # Grows whenever nothing is left but what was put off.
        self.effort = 1
        self.solver = self._new_solver()

    def add(self, lemma: Term) -> None:
        """Precondition: the lemma holds in every model of the problem."""
        self._formulas.append(lemma)
        self.solver.add(lemma)

    def put_off(self, choice: Term) -> None:
        """Propose nothing of this kind while there is anything else."""
        self.add(implies(self._is_putting_off, negate(choice)))

    def propose(self) -> bool:
        """False if the formulas and lemmas have no model."""
        while True:
            has_model = self._check([self._is_putting_off])
            if has_model is None:
                self._restarts += 1
                self.solver = self._new_solver()
            elif has_model:
                self._prefer_short_words()
                return True
            elif self.solver.core():
                self._is_putting_off = fresh("putting off", BOOL)
                self.effort *= 4
            else:
                return False

    def _prefer_short_words(self) -> None:
        """Move to a model within the bound, which grows till then. Other checks leave the model."""
        found = self.solver.int_value(self._total_length)
        while found > self._length_bound:
            is_short = at_most(self._total_length, integer(self._length_bound))
            if self._check([self._is_putting_off, is_short]):
                return
            self._length_bound *= 2 if self._length_bound < MAX_WITNESS_LENGTH else found

    def _check(self, assumptions: list[Term]) -> bool | None:
        with self._context.budget.at_most(_FIRST_PATIENCE << self._restarts):
            return self.solver.check(assumptions)
        return None

    def _new_solver(self) -> ArithSolver:
        solver = self._context.arith_solver()
        kind = _ARITHMETIC_SOLVERS[self._restarts % len(_ARITHMETIC_SOLVERS)]
        solver.configure({"arith.solver": kind, "relevancy": 0})
        for formula in self._formulas:
            solver.add(formula)
        return solver
