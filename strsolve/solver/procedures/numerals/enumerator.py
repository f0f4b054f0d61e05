"""Models of the abstraction, short ones first, from an arithmetic solver that may get stuck."""

from __future__ import annotations

from smtlib_frontend.build import all_of, at_most, equal, implies, negate, total
from smtlib_frontend.hints import Final
from smtlib_frontend.operators import BOOL
from smtlib_frontend.terms import TRUE, Term, fresh, integer
from strsolve.base.budget import MAX_WITNESS_LENGTH
from strsolve.base.trace import TRACE
from strsolve.bridge.solver import ArithSolver
from strsolve.solver.context import Context

_FIRST_LENGTH_BOUND: Final = 16
_FIRST_ALLOWANCE: Final = 100_000
# z3's two solvers for arithmetic get lost in branching on different problems, so they take turns.
_ARITHMETIC_SOLVERS: Final = (6, 2)


class ModelEnumerator:
    """`solver` holds the model that was found last."""

    def __init__(self, context: Context, formulas: list[Term], lengths: list[Term]) -> None:
        self._context = context
        self._formulas = formulas
        self._lengths = lengths
        self._total_length = total(lengths)
        # For each length, that it has none of the values with which it has failed.
        self._is_untried = [TRUE] * len(lengths)
        self.failures = 0
        self._length_bound = _FIRST_LENGTH_BOUND
        self._restarts = 0
        self._is_postponing = fresh("postponing", BOOL)
        # Grows whenever nothing is left but what was postponed.
        self.effort = 1
        self.solver = self._new_solver()

    def add(self, name: str, lemma: Term) -> None:
        """Precondition: the lemma holds in every model of the problem."""
        TRACE.lemma(name, lemma)
        self._formulas.append(lemma)
        self.solver.add(lemma)

    def postpone(self, choice: Term) -> None:
        """Offer no model of this kind while there is anything else."""
        self.add("postponed", implies(self._is_postponing, negate(choice)))

    def note_failure(self) -> None:
        """The lengths of the last model led to nothing."""
        self.failures += 1
        for index, length in enumerate(self._lengths):
            is_other = negate(equal(length, integer(self.solver.int_value(length))))
            self._is_untried[index] = all_of([self._is_untried[index], is_other])

    def find_model(self) -> bool:
        """False if the formulas and lemmas have no model."""
        while True:
            has_model = self._check([self._is_postponing])
            if has_model is None:
                TRACE.inference("restart-arithmetic")
                self._restarts += 1
                self.solver = self._new_solver()
            elif has_model:
                self._prefer_short_words()
                self._prefer_untried_length()
                return True
            elif self.solver.core():
                self._is_postponing = fresh("postponing", BOOL)
                self.effort *= 4
            else:
                return False

    def _prefer_short_words(self) -> None:
        """Move to a model within the bound, which grows till then. Other checks leave the model."""
        found = self.solver.int_value(self._total_length)
        while found > self._length_bound:
            if self._check([self._is_postponing, self._is_short()]):
                return
            self._length_bound *= 2 if self._length_bound < MAX_WITNESS_LENGTH else found

    def _prefer_untried_length(self) -> None:
        """Each word has its turn, or the solver might vary only one that is not to blame."""
        if self._lengths:
            is_untried = self._is_untried[self.failures % len(self._lengths)]
            if not self.solver.bool_value(is_untried):
                TRACE.inference("untried-length")
                self._check([self._is_postponing, self._is_short(), is_untried])

    def _is_short(self) -> Term:
        return at_most(self._total_length, integer(self._length_bound))

    def _check(self, assumptions: list[Term]) -> bool | None:
        with self._context.budget.at_most(_FIRST_ALLOWANCE << self._restarts):
            return self.solver.check(assumptions)
        return None

    def _new_solver(self) -> ArithSolver:
        solver = self._context.arith_solver()
        kind = _ARITHMETIC_SOLVERS[self._restarts % len(_ARITHMETIC_SOLVERS)]
        solver.configure({"arith.solver": kind, "relevancy": 0})
        for formula in self._formulas:
            solver.add(formula)
        return solver
