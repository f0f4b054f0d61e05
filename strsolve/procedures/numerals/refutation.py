"""Lemmas from the carry automata, which carry a failure at one shape over to all lengths."""

from __future__ import annotations

from smtlib_frontend.build import all_of, at_most, equal, implies, minus, scaled, total
from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term, integer, make
from strsolve.arith.solver import ArithSolver
from strsolve.budget import Budget
from strsolve.procedures.numerals.carries import CarryProduct
from strsolve.procedures.numerals.case import Case
from strsolve.procedures.numerals.rows import AT_MOST_ZERO, IS_ZERO, Row, row_of
from strsolve.procedures.numerals.words import Word

# An equation with lengths in it is also tried modulo these, which holds for endless many lengths.
_MODULI: Final = (10, 9, 11, 1000)


class Refuter:
    def __init__(self, core_of: dict[Term, Word], budget: Budget) -> None:
        self._core_of = core_of
        self._budget = budget
        self._spent_before = budget.spent
        self._lengths: dict[object, Term] = {}
        self._too_few_steps: dict[object, int] = {}

    def lemma(self, case: Case, rows: list[Row], solver: ArithSolver, steps: int) -> Term | None:
        """One that the solver's model violates, from as few rows and parameters as will do."""
        pure = [row for row in rows if self._is_pure(row)]
        mixed = [row for row in rows if not self._is_pure(row)]
        for left, right in case.equations:
            differences = [minus(left.value, right.value), minus(left.power, right.power)]
            pure += [row for row in [row_of(d, IS_ZERO, []) for d in differences] if row.factors]
        congruences = [pinned(row, self._core_of, solver) for row in mixed if row.modulus > 0]
        equations = [row for row in mixed if row.modulus == IS_ZERO]
        selections = [[row] for row in pure + congruences if row.modulus != AT_MOST_ZERO]
        selections += [pure, pure + congruences]
        for modulus in _MODULI:
            for row in equations:
                weaker = Row(row.factors, row.constant, modulus, row.reasons)
                selections.append([pinned(weaker, self._core_of, solver)])
        selections.append(pure + [pinned(row, self._core_of, solver) for row in mixed])
        for selection in selections:
            # The pure rows come back unchanged, so they are worth a share of all the work so far.
            share = (self._budget.spent - self._spent_before) // 2 if selection is pure else 0
            lengths = self._lengths_for(case, selection, steps + share) if selection else None
            if lengths is not None and not solver.bool_value(lengths):
                reasons = [reason for row in selection for reason in row.reasons]
                return implies(all_of([case.guard, *reasons]), lengths)
        return None

    def _is_pure(self, row: Row) -> bool:
        return all(term in self._core_of for term in row.factors)

    def _lengths_for(self, case: Case, rows: list[Row], steps: int) -> Term | None:
        key = (case, *[(r.constant, r.modulus, *r.factors.items()) for r in rows])
        if key not in self._lengths and steps >= 4 * self._too_few_steps.get(key, 0):
            with self._budget.at_most(steps):
                self._lengths[key] = CarryProduct(case, rows, self._core_of, self._budget).lengths()
            self._too_few_steps[key] = steps
        return self._lengths.get(key)


def pinned(row: Row, core_of: dict[Term, Word], solver: ArithSolver) -> Row:
    """The row with its parameters at their values, and the weakest reason that allows for it."""
    rest = total([scaled(k, term) for term, k in row.factors.items() if term not in core_of])
    if rest.op != "int" and row.modulus > 0:
        rest = make("mod", rest, integer(row.modulus))
    value = integer(solver.int_value(rest))
    reason = at_most(value, rest) if row.modulus == AT_MOST_ZERO else equal(rest, value)
    factors = {term: factor for term, factor in row.factors.items() if term in core_of}
    return Row(factors, row.constant + value.number, row.modulus, [*row.reasons, reason])
