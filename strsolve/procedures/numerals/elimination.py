"""Exact removal of integer unknowns from rows, and their values once the rest has values.

An equation removes an unknown and leaves a congruence. Fourier-Motzkin elimination is exact over
the integers where one of each lower and upper bound has a unit factor (Pugh, "The Omega Test").
"""

from __future__ import annotations

from smtlib_frontend.hints import Final
from smtlib_frontend.terms import Term
from strsolve.arith.solver import ArithSolver
from strsolve.budget import Budget
from strsolve.procedures.numerals.rows import (
    AT_MOST_ZERO,
    IS_ZERO,
    Row,
    is_quotient,
    remainder_row,
)
from strsolve.procedures.numerals.words import Word

_MAX_NEW_ROWS: Final = 16


class Elimination:
    """What is left in `rows` besides values and powers is a parameter: it keeps its model value."""

    def __init__(self, rows: list[Row], core_of: dict[Term, Word], budget: Budget) -> None:
        self.rows = list(rows)
        self._core_of = core_of
        self._budget = budget
        self._removed: list[tuple[Term, list[Row]]] = []
        self._divided: set[Term] = set()
        while self._use_equation() or self._use_bounds() or self._use_remainder():
            pass

    def extend(self, values: dict[Term, int], solver: ArithSolver) -> None:
        """Add the removed unknowns to values that satisfy `rows`."""
        for unknown, rows in self._removed[::-1]:
            value = solver.int_value(unknown)
            for row in rows:
                factor, rest = row.factors[unknown], row.constant
                for term, weight in row.factors.items():
                    if term is not unknown:
                        rest += weight * (
                            values[term] if term in values else solver.int_value(term)
                        )
                if row.modulus == IS_ZERO or factor * value + rest > 0:
                    value = -rest // factor if factor > 0 else -(-rest // -factor)
            values[unknown] = value

    def _unknowns(self, row: Row) -> list[Term]:
        self._budget.spend(1 + len(row.factors) // 2)
        return [
            term
            for term in row.factors
            if (term.op == "var" and term not in self._core_of)
            or term.op == "ite"
            or is_quotient(term)
        ]

    def _use_equation(self) -> bool:
        best: tuple[Term, Row] | None = None
        least = 0
        for row in self.rows:
            if row.modulus == IS_ZERO and least != 1:
                for term in self._unknowns(row):
                    if best is None or abs(row.factors[term]) < least:
                        best, least = (term, row), abs(row.factors[term])
        if best is None:
            return False
        unknown, pivot = best
        self._removed.append((unknown, [pivot]))
        self._budget.spend(len(self.rows))
        others = [row for row in self.rows if row is not pivot]
        self.rows = [r.without(unknown, pivot) if unknown in r.factors else r for r in others]
        if least > 1:
            rest = {term: factor for term, factor in pivot.factors.items() if term is not unknown}
            self.rows.append(Row(rest, pivot.constant, least, pivot.reasons))
        return True

    def _use_bounds(self) -> bool:
        uses: dict[Term, list[Row]] = {}
        for row in self.rows:
            for term in self._unknowns(row):
                uses.setdefault(term, []).append(row)
        for unknown, rows in uses.items():
            uppers = [row for row in rows if row.factors[unknown] > 0]
            lowers = [row for row in rows if row.factors[unknown] < 0]
            is_exact = all(row.modulus == AT_MOST_ZERO for row in rows) and (
                all(row.factors[unknown] == 1 for row in uppers)
                or all(row.factors[unknown] == -1 for row in lowers)
            )
            if is_exact and len(uppers) * len(lowers) <= len(rows) + _MAX_NEW_ROWS:
                self._removed.append((unknown, rows))
                self.rows = [row for row in self.rows if unknown not in row.factors]
                self.rows += [low.without(unknown, high) for low in lowers for high in uppers]
                return True
        return False

    def _use_remainder(self) -> bool:
        """A quotient is as large as its dividend, so the remainder makes the better parameter."""
        for term in [term for row in self.rows for term in self._unknowns(row)]:
            if is_quotient(term) and term not in self._divided:
                self._divided.add(term)
                definition = remainder_row(term)
                for unknown, rows in self._removed:
                    if unknown in definition.factors:
                        if rows[0].modulus != IS_ZERO:
                            break
                        definition = definition.without(unknown, rows[0])
                else:
                    self.rows.append(definition)
                    return True
        return False
